package dev.larder.spark.internal.source;

import dev.larder.spark.internal.shim.ByteRange;
import dev.larder.spark.internal.shim.VectoredStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Presents a {@link SourceInput} as a read-only file system that holds one file. */
final class SingleFileSystem extends ReadOnlyFileSystem {
  private final FileSystem real;
  private final Path file;
  private final SourceInput input;
  private final long modified;

  SingleFileSystem(FileSystem real, Path file, SourceInput input, long modified) {
    this.real = real;
    this.file = file;
    this.input = input;
    this.modified = modified;
    setConf(real.getConf());
  }

  @Override
  public URI getUri() {
    return real.getUri();
  }

  @Override
  public Path getWorkingDirectory() {
    return real.getWorkingDirectory();
  }

  @Override
  public FileStatus getFileStatus(Path path) throws IOException {
    return path.equals(file)
        ? new FileStatus(input.length(), false, 1, input.length(), modified, file)
        : real.getFileStatus(path);
  }

  @Override
  public FSDataInputStream open(Path path, int bufferSize) throws IOException {
    return path.equals(file)
        ? new FSDataInputStream(new Stream(input))
        : real.open(path, bufferSize);
  }

  @Override
  public FileStatus[] listStatus(Path path) throws IOException {
    return real.listStatus(path);
  }

  /** Passes each read on whole. Parquet parses page indexes byte by byte, so those are buffered. */
  private static final class Stream extends VectoredStream {
    private static final int BUFFER_BYTES = 16 << 10;

    private final SourceInput input;
    private byte[] buffer = new byte[0];
    private long bufferStart;
    private long position;

    Stream(SourceInput input) {
      this.input = input;
    }

    @Override
    public void seek(long target) throws IOException {
      if (target < 0) {
        throw new EOFException("Cannot seek to a negative offset");
      }
      position = target;
    }

    @Override
    public long getPos() {
      return position;
    }

    @Override
    public boolean seekToNewSource(long target) {
      return false;
    }

    @Override
    public int read() throws IOException {
      if (position >= input.length()) {
        return -1;
      }
      fillBuffer();
      return buffer[(int) (position++ - bufferStart)] & 0xff;
    }

    private void fillBuffer() throws IOException {
      if (!isBuffered(position)) {
        byte[] filled = new byte[(int) Math.min(BUFFER_BYTES, input.length() - position)];
        try {
          input.read(position, filled, 0, filled.length);
        } catch (IOException e) {
          // The fault may lie in bytes that Spark would never ask for.
          filled = new byte[1];
          input.read(position, filled, 0, 1);
        }
        buffer = filled;
        bufferStart = position;
      }
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      if (length == 1 && position < input.length()) {
        fillBuffer();
      }
      if (length > 0 && length < BUFFER_BYTES && isBuffered(position)) {
        int count = (int) Math.min(length, bufferStart + buffer.length - position);
        System.arraycopy(buffer, (int) (position - bufferStart), into, offset, count);
        position += count;
        return count;
      }
      int count = read(position, into, offset, length);
      position += Math.max(count, 0);
      return count;
    }

    @Override
    public int read(long from, byte[] into, int offset, int length) throws IOException {
      if (length == 0) {
        return 0;
      }
      int count = (int) Math.min(length, input.length() - from);
      if (count <= 0) {
        return -1;
      }
      input.read(from, into, offset, count);
      return count;
    }

    @Override
    protected @Nullable List<byte[]> readTogether(List<ByteRange> ranges) {
      try {
        return input.read(ranges);
      } catch (IOException | IllegalArgumentException | UnsupportedOperationException e) {
        return null;
      }
    }

    private boolean isBuffered(long at) {
      return at >= bufferStart && at < bufferStart + buffer.length;
    }
  }
}
