package dev.larder.spark.internal.shim;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.IntFunction;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.FileRange;
import org.jspecify.annotations.Nullable;

/** A stream that serves the vectored reads of Spark's readers, and makes such reads of a source. */
public abstract class VectoredStream extends FSInputStream {
  /** Parquet's own limit on the wait for one range. */
  private static final long WAIT_SECONDS = 300;

  /** Returns each range's bytes, or null to have them read one by one, each with its own error. */
  protected abstract @Nullable List<byte[]> readTogether(List<ByteRange> ranges);

  @Override
  public final void readVectored(List<? extends FileRange> ranges, IntFunction<ByteBuffer> allocate)
      throws IOException {
    List<ByteRange> wanted = new ArrayList<>();
    for (FileRange range : ranges) {
      wanted.add(new ByteRange(range.getOffset(), range.getLength()));
    }
    List<byte[]> all = readTogether(wanted);
    if (all == null) {
      super.readVectored(ranges, allocate);
      return;
    }
    boolean isDirect = allocate.apply(0).isDirect();
    for (int i = 0; i < all.size(); i++) {
      byte[] bytes = all.get(i);
      ByteBuffer buffer =
          isDirect ? allocate.apply(bytes.length).put(bytes).flip() : ByteBuffer.wrap(bytes);
      ranges.get(i).setData(CompletableFuture.completedFuture(buffer));
    }
  }

  /** Reads ranges of a source's stream, whose client merges them and sends several at once. */
  public static List<byte[]> read(FSDataInputStream source, List<ByteRange> ranges)
      throws IOException {
    List<FileRange> requests = new ArrayList<>();
    for (ByteRange range : ranges) {
      requests.add(FileRange.createFileRange(range.start(), range.length()));
    }
    source.readVectored(requests, ByteBuffer::allocate);
    List<byte[]> all = new ArrayList<>();
    try {
      for (FileRange request : requests) {
        all.add(bytesOf(request.getData().get(WAIT_SECONDS, TimeUnit.SECONDS), request));
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for the source");
    } catch (ExecutionException | TimeoutException e) {
      throw new IOException("a vectored read failed", e);
    }
    return all;
  }

  /** A client may answer with a slice of a larger buffer. */
  @SuppressWarnings("ByteBufferBackingArray") // An array of just this length has no offset.
  private static byte[] bytesOf(ByteBuffer buffer, FileRange request) throws IOException {
    if (buffer.remaining() != request.getLength()) {
      throw new IOException("a vectored read gave " + buffer.remaining() + " bytes of " + request);
    } else if (buffer.hasArray() && buffer.array().length == request.getLength()) {
      return buffer.array();
    }
    byte[] bytes = new byte[request.getLength()];
    buffer.get(bytes);
    return bytes;
  }
}
