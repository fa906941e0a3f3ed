package dev.larder.spark.internal.shim;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.jspecify.annotations.Nullable;

/** A stream that could serve vectored reads. Spark 3.5's readers make none. */
public abstract class VectoredStream extends FSInputStream {
  /** Never called on this line. */
  protected abstract @Nullable List<byte[]> readTogether(List<ByteRange> ranges);

  /** Reads ranges of a source's stream, one after the other. */
  public static List<byte[]> read(FSDataInputStream source, List<ByteRange> ranges)
      throws IOException {
    List<byte[]> all = new ArrayList<>();
    for (ByteRange range : ranges) {
      byte[] bytes = new byte[range.length()];
      source.readFully(range.start(), bytes);
      all.add(bytes);
    }
    return all;
  }
}
