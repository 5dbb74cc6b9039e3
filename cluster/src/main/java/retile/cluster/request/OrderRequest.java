package retile.cluster.request;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import retile.api.status.Epoch;
import retile.api.status.Order;

/**
 * Asks a tile to put an order to the agreement. The reply is the plan that meets it, if one came.
 *
 * @param order what to change
 * @param limit how long the tile pursues it
 */
public record OrderRequest(Order order, Duration limit) {
  /** The kind of the request. */
  public static final String KIND = "order";

  /** Returns the request as it travels. */
  public byte[] encode(EpochCodec plans) {
    RequestWriter out = new RequestWriter().number(limit.toMillis());
    if (order instanceof Order.Drain drain) {
      out.text("drain").text(drain.tile());
    } else if (order instanceof Order.Undrain undrain) {
      out.text("undrain").text(undrain.tile());
    } else {
      plans.write(out.text("apply"), ((Order.Apply) order).applications());
    }
    return out.toArray();
  }

  /** Reads a request. */
  public static OrderRequest decode(byte[] bytes, EpochCodec plans) throws IOException {
    return RequestReader.read(
        bytes,
        in -> {
          Duration limit = Duration.ofMillis(in.number());
          Order order =
              switch (in.text()) {
                case "drain" -> new Order.Drain(in.text());
                case "undrain" -> new Order.Undrain(in.text());
                case "apply" -> new Order.Apply(plans.applications(in));
                default -> throw new IllegalArgumentException("no such order");
              };
          return new OrderRequest(order, limit);
        });
  }

  /** Returns a reply as it travels. */
  public static byte[] encodeReply(Optional<Epoch> met, EpochCodec plans) {
    RequestWriter out = new RequestWriter();
    return out.optional(met, epoch -> plans.write(out, epoch)).toArray();
  }

  /** Reads a reply. */
  public static Optional<Epoch> decodeReply(byte[] bytes, EpochCodec plans) throws IOException {
    return RequestReader.read(bytes, in -> in.optional(() -> plans.epoch(in)));
  }
}
