package dev.larder.internal.objectstore;

import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The first line and the headers of an HTTP request, as they were sent. */
public record RequestHead(String text) {
  private static final int MOST_BYTES = 64 << 10;
  private static final Pattern RANGE = Pattern.compile("(?im)^range: *bytes=(\\d+)-(\\d+)");
  private static final Pattern LENGTH = Pattern.compile("(?im)^content-length: *(\\d+)");

  /** Returns null at the end of the connection. */
  static @Nullable RequestHead read(InputStream in) throws IOException {
    StringBuilder text = new StringBuilder();
    for (int b; (b = in.read()) >= 0; ) {
      text.append((char) b);
      if (b == '\n' && text.indexOf("\r\n\r\n", text.length() - 4) >= 0) {
        return new RequestHead(text.toString());
      } else if (text.length() > MOST_BYTES) {
        throw new IOException("A request's headers have more than " + MOST_BYTES + " bytes");
      }
    }
    return null;
  }

  public String method() {
    return text.split(" ", 3)[0];
  }

  /** The path, with its query. */
  public String target() {
    return text.split(" ", 3)[1];
  }

  /** The size of the range that is asked for. S3A gives every read a range with both ends. */
  public long rangeBytes() {
    Matcher range = RANGE.matcher(text);
    return range.find() ? Long.parseLong(range.group(2)) - Long.parseLong(range.group(1)) + 1 : 0;
  }

  /** S3 takes no request whose length is not given in advance. */
  long bodyBytes() {
    Matcher length = LENGTH.matcher(text);
    return length.find() ? Long.parseLong(length.group(1)) : 0;
  }
}
