package retile.program.socket;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.util.Base64;
import java.util.Locale;
import java.util.Optional;

/** How a line carries the bytes of a message or a snapshot. */
enum PayloadForm {
  JSON,
  TEXT,
  BASE64;

  /** Returns the name of the field that holds a payload in this form. */
  String field() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Writes the bytes in this form, or else in the next one that can hold them. */
  void write(JsonGenerator out, byte[] payload) throws IOException {
    Optional<String> text = this == BASE64 ? Optional.empty() : JsonLine.decode(payload);
    Optional<String> json = this == JSON ? text.flatMap(JsonLine::compact) : Optional.empty();
    if (json.isPresent()) {
      out.writeFieldName(JSON.field());
      out.writeRawValue(json.get());
    } else if (text.isPresent()) {
      out.writeStringField(TEXT.field(), text.get());
    } else {
      out.writeStringField(BASE64.field(), Base64.getEncoder().encodeToString(payload));
    }
  }
}
