package retile.file;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** The one way from a file's bytes to a document. */
public final class Documents {
  private Documents() {}

  /** Reads a file, or standard input for "-". */
  public static Value read(Path path) {
    return parse(nameOf(path), bytesOf(path));
  }

  public static String nameOf(Path path) {
    return path.toString().equals("-") ? "stdin" : path.toString();
  }

  /** Returns at most one byte more than the limit. */
  public static byte[] bytesOf(Path path) {
    String file = path.toString();
    if (Files.isDirectory(path)) {
      throw new InputException(file + ": this is a folder, not a file");
    }
    try {
      if (file.equals("-")) {
        return System.in.readNBytes(InputLimits.BYTES + 1);
      }
      try (InputStream in = Files.newInputStream(path)) {
        return in.readNBytes(InputLimits.BYTES + 1);
      }
    } catch (NoSuchFileException e) {
      throw new InputException(file + ": no such file");
    } catch (AccessDeniedException e) {
      throw new InputException(file + ": permission denied");
    } catch (IOException e) {
      throw new InputException(file + ": cannot be read: " + e.getMessage());
    }
  }

  public static Value parse(String file, byte[] bytes) {
    SourcePosition start = new SourcePosition(file, 1);
    if (bytes.length > InputLimits.BYTES) {
      throw tooLarge(start);
    }
    String text = TextDecoder.decode(start, bytes);
    String head = text.stripLeading();
    if (head.startsWith("//") || head.startsWith("/*")) {
      return JsonTree.parse(start, text);
    }
    if (!head.startsWith("{")) {
      return YamlTree.parse(file, text);
    }
    try {
      return JsonTree.parse(start, text);
    } catch (JsonTree.Malformed notJson) {
      try {
        return YamlTree.parse(file, text);
      } catch (InputException notYaml) {
        throw head.substring(1).stripLeading().startsWith("\"") ? notJson : notYaml;
      }
    }
  }

  public static InputException tooLarge(SourcePosition place) {
    return place.error(
        "the input is larger than the limit of " + (InputLimits.BYTES >> 20) + " MiB");
  }
}
