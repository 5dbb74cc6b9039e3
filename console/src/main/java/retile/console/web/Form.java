package retile.console.web;

import static java.net.HttpURLConnection.HTTP_BAD_REQUEST;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;

/** The fields of a query or of a posted form. */
final class Form {
  private final Map<String, String> fields = new HashMap<>();

  Form(String encoded) throws HttpException {
    for (String pair : encoded.split("&", -1)) {
      String[] parts = pair.split("=", 2);
      String name = decode(parts[0]);
      if (!pair.isEmpty() && fields.put(name, parts.length > 1 ? decode(parts[1]) : "") != null) {
        throw new HttpException(HTTP_BAD_REQUEST, "the field \"" + name + "\" is given twice");
      }
    }
  }

  private static String decode(String text) throws HttpException {
    try {
      return URLDecoder.decode(text, StandardCharsets.UTF_8);
    } catch (IllegalArgumentException e) {
      throw new HttpException(HTTP_BAD_REQUEST, "\"" + text + "\" is not URL-encoded");
    }
  }

  String text(String name) throws HttpException {
    String value = fields.get(name);
    if (value == null) {
      throw new HttpException(HTTP_BAD_REQUEST, "the field \"" + name + "\" is missing");
    }
    return value;
  }

  long number(String name, long otherwise) throws HttpException {
    try {
      return fields.containsKey(name) ? Long.parseLong(text(name)) : otherwise;
    } catch (NumberFormatException e) {
      throw new HttpException(
          HTTP_BAD_REQUEST, "the field \"" + name + "\" must be a whole number");
    }
  }
}
