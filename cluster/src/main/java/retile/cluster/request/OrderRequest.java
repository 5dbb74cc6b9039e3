package retile.cluster.request;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.api.status.OrderSupersededException;

/**
 * Asks a tile to put an order to the agreement. The reply is the plan that meets it, if one came.
 *
 * @param order what to change
 * @param limit how long the tile pursues it
 * @param seenEpoch the newest plan that the operator has seen
 */
public record OrderRequest(Order order, Duration limit, long seenEpoch) {
  /** The kind of the request. */
  public static final String KIND = "order";

  /** Returns the request as it travels. */
  public byte[] encode(EpochCodec plans) {
    RequestWriter out = new RequestWriter().number(limit.toMillis()).number(seenEpoch);
    if (order instanceof Order.Drain drain) {
      out.text("drain").text(drain.tile());
    } else if (order instanceof Order.Undrain undrain) {
      out.text("undrain").text(undrain.tile());
    } else if (order instanceof Order.Release release) {
      out.text("release").text(release.instance());
    } else if (order instanceof Order.Rebalance rebalance) {
      EpochCodec.write(out.text("rebalance"), rebalance.from());
      EpochCodec.write(out, rebalance.to());
    } else {
      plans.write(out.text("apply"), (Order.Apply) order);
    }
    return out.toArray();
  }

  /** Reads a request. */
  public static OrderRequest decode(byte[] bytes, EpochCodec plans) throws IOException {
    return RequestReader.read(
        bytes,
        in -> {
          Duration limit = Duration.ofMillis(in.number());
          long seen = in.number();
          Order order =
              switch (in.text()) {
                case "drain" -> new Order.Drain(in.text());
                case "undrain" -> new Order.Undrain(in.text());
                case "release" -> new Order.Release(in.text());

                case "rebalance" -> new Order.Rebalance(EpochCodec.plan(in), EpochCodec.plan(in));
                case "apply" -> plans.apply(in);
                default -> throw new IllegalArgumentException("no such order");
              };
          return new OrderRequest(order, limit, seen);
        });
  }

  /** Returns a reply as it travels. */
  public static byte[] encodeReply(Optional<Epoch> met, EpochCodec plans) {
    RequestWriter out = new RequestWriter();
    return out.flag(false).optional(met, epoch -> plans.write(out, epoch)).toArray();
  }

  /** Returns the reply that a later order stands in the way. */
  public static byte[] encodeSuperseded() {
    return new RequestWriter().flag(true).toArray();
  }

  /** Reads the reply to this request, and throws {@link OrderSupersededException} if it says so. */
  public Optional<Epoch> decodeReply(byte[] bytes, EpochCodec plans) throws IOException {
    return RequestReader.read(
        bytes,
        in -> {
          if (in.flag()) {
            throw new OrderSupersededException(seenEpoch);
          }
          return in.optional(() -> plans.epoch(in));
        });
  }
}
