package retile.cluster.request;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import retile.api.model.Configuration;
import retile.cluster.folder.ClusterFile;
import retile.cluster.folder.Hosts;
import retile.file.ConfigurationText;

/** Configurations as bytes. Thread-safe. */
final class ConfigurationFields {
  /** A configuration travels as a system file, and seldom changes. */
  private record Spelt(Configuration configuration, String text) {}

  private volatile @Nullable Spelt latest;

  void write(RequestWriter out, Configuration configuration) {
    Spelt known = latest;
    if (known == null || !known.configuration().equals(configuration)) {
      known = new Spelt(configuration, ConfigurationText.of(configuration));
      latest = known;
    }
    out.number(configuration.revision()).text(known.text());
    out.list(
        configuration.roster(),
        entry ->
            out.text(entry.name())
                .flag(entry.device())
                .optional(
                    entry.address(),
                    given -> out.text(given.host()).number(given.port()).number(given.revision())));
  }

  Configuration read(RequestReader in) {
    long revision = in.number();
    String text = in.text();
    List<Configuration.RosterEntry> roster =
        in.list(
            () ->
                new Configuration.RosterEntry(
                    in.text(), in.flag(), in.optional(() -> address(in))));
    Spelt known = latest;
    if (known == null
        || known.configuration().revision() != revision
        || !known.text().equals(text)
        || !known.configuration().roster().equals(roster)) {
      known = new Spelt(ConfigurationText.parse("configuration", text, revision, roster), text);
      latest = known;
    }
    return known.configuration();
  }

  /** Refuses what a folder could not be read with. */
  private static Configuration.GivenAddress address(RequestReader in) {
    Optional<String> host = Hosts.parse(in.text());
    long port = in.number();
    if (host.isEmpty() || port < 1 || port > ClusterFile.LAST_PORT) {
      throw new IllegalArgumentException("not an address");
    }
    return new Configuration.GivenAddress(host.get(), (int) port, in.number());
  }
}
