package dev.larder.spark.internal.source;

import dev.larder.spark.internal.shim.ByteRange;
import dev.larder.spark.internal.source.SourceFile.Tail;
import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Supplies a file's bytes to Spark's readers: the footer from memory, what was kept from a {@link
 * Spool} or from {@link RawBlocks}, and the rest from the source, which it opens only when it must.
 */
public final class SourceInput implements AutoCloseable {
  /** The first request takes this much of a file's end, which covers most footers. */
  private static final int FOOTER_GUESS = 64 << 10;

  private final SourceConnection source;
  private byte[] tail;
  private long footerStart;
  private boolean onFooter;
  private boolean footerOnly;
  private boolean readData;
  private long bytesRead;
  private @Nullable Spool spool;
  private @Nullable RawBlocks blocks;
  private boolean isConnected;
  private volatile @Nullable Configuration lastConfiguration;

  SourceInput(SourceConnection source, Tail tail) {
    this.source = source;
    this.tail = tail.bytes();
    footerStart = tail.footerStart();
  }

  /** A path for the file whose file system reads through this input. */
  public Path path() {
    return new RoutedPath(source.path(), this);
  }

  /** The configuration with which Spark's reader last opened {@link #path}, and so its options. */
  public Configuration lastConfiguration() {
    return Objects.requireNonNull(lastConfiguration);
  }

  /** Keeps what is read from now on, so that a later reader does not ask the source again. */
  public synchronized void keepIn(Spool kept) {
    spool = kept;
  }

  synchronized void readThrough(RawBlocks cached) {
    blocks = cached;
  }

  /** Makes reading anything but the footer fail, to learn whether the footer alone is enough. */
  public synchronized void allowOnlyFooter() {
    footerOnly = true;
  }

  /** Whether anything but the footer was asked for. */
  public synchronized boolean hasReadData() {
    return readData;
  }

  /** The bytes that came from the source since the last call. */
  public synchronized long takeBytesRead() {
    long taken = bytesRead;
    bytesRead = 0;
    return taken;
  }

  /** The heap that this input keeps alive beyond what its file does. */
  public synchronized long heldBytes() {
    return spool == null ? 0 : spool.heldBytes();
  }

  /**
   * Lets go of the source's stream, which a later read opens again, and of the last reader's
   * settings.
   */
  public synchronized void disconnect() {
    lastConfiguration = null;
    if (isConnected) {
      isConnected = false;
      source.release();
    }
  }

  @Override
  public synchronized void close() {
    disconnect();
    if (blocks != null) {
      blocks.close();
    }
    if (spool != null) {
      spool.close();
      spool = null;
    }
  }

  long length() {
    return source.version().length();
  }

  /** From now on, whatever is read counts as the footer and is kept in the tail. */
  synchronized void startOnFooter() throws IOException {
    onFooter = true;
    footerStart = length();
    extendTail(Math.max(0, length() - FOOTER_GUESS));
  }

  synchronized Tail tail() {
    return new Tail(tail, footerStart);
  }

  synchronized void read(long position, byte[] into, int offset, int length) throws IOException {
    admit(position, length);
    copy(position, into, offset, length, this::fetch);
  }

  /**
   * Reads several ranges, and asks the source for all that they lack at once. Returns null for a
   * local file, which gains nothing by that.
   */
  synchronized @Nullable List<byte[]> read(List<ByteRange> ranges) throws IOException {
    if (source.version().isLocal()) {
      return null;
    }
    for (ByteRange range : ranges) {
      admit(range.start(), range.length());
    }
    if (blocks != null) {
      return readThroughBlocks(blocks, ranges);
    }
    List<ByteRange> missing = new ArrayList<>();
    for (ByteRange range : ranges) {
      ByteRange data = new ByteRange(range.start(), beforeTail(range.start(), range.length()));
      if (data.length() > 0) {
        missing.addAll(spool == null ? List.of(data) : spool.gapsIn(data));
      }
    }
    Iterator<byte[]> answers = fetch(missing).iterator();
    Map<ByteRange, byte[]> fetched = new HashMap<>();
    missing.forEach(range -> fetched.put(range, answers.next()));
    List<byte[]> all = new ArrayList<>();
    for (ByteRange range : ranges) {
      all.add(assemble(range, fetched));
    }
    return all;
  }

  /** Most ranges were fetched whole, and need no copy. */
  private byte[] assemble(ByteRange range, Map<ByteRange, byte[]> fetched) throws IOException {
    byte[] whole = fetched.remove(range);
    if (whole != null) {
      if (spool != null) {
        spool.keep(range.start(), whole, 0, whole.length);
      }
      return whole;
    }
    byte[] bytes = new byte[range.length()];
    copy(
        range.start(),
        bytes,
        0,
        bytes.length,
        (position, into, offset, length) -> {
          byte[] piece = fetched.remove(new ByteRange(position, length));
          if (piece == null) {
            fetch(position, into, offset, length);
          } else {
            System.arraycopy(piece, 0, into, offset, length);
          }
        });
    return bytes;
  }

  private List<byte[]> readThroughBlocks(RawBlocks cached, List<ByteRange> ranges)
      throws IOException {
    List<byte[]> all = new ArrayList<>();
    List<RawBlocks.Wanted> wanted = new ArrayList<>();
    for (ByteRange range : ranges) {
      byte[] bytes = new byte[range.length()];
      int before = copyFromTail(range.start(), bytes, 0, bytes.length);
      if (before > 0) {
        wanted.add(new RawBlocks.Wanted(range.start(), bytes, 0, before));
      }
      all.add(bytes);
    }
    cached.read(wanted, this::fetch);
    return all;
  }

  /** Checks that a range may be read, and notes whether it is footer or data. */
  private void admit(long position, int length) throws IOException {
    if (position < 0 || length < 0 || length > length() - position) {
      throw new EOFException(
          "Cannot read " + length + " bytes at " + position + " of " + source.path());
    }
    if (onFooter) {
      footerStart = Math.min(footerStart, position);
      extendTail(position);
    } else if (position < footerStart) {
      readData = true;
      if (footerOnly) {
        // Unchecked, as Parquet would log an IOException and go on.
        throw new IllegalStateException("the footer alone is not enough");
      }
    }
  }

  private void copy(long position, byte[] into, int offset, int length, Spool.Source from)
      throws IOException {
    int before = copyFromTail(position, into, offset, length);
    if (before > 0 && blocks != null) {
      blocks.read(position, into, offset, before, from);
    } else if (before > 0 && spool != null) {
      spool.read(position, into, offset, before, from);
    } else if (before > 0) {
      from.fetch(position, into, offset, before);
    }
  }

  /** Copies the part of a range that the tail holds, and returns the length of the rest. */
  private int copyFromTail(long position, byte[] into, int offset, int length) {
    int before = beforeTail(position, length);
    if (before < length) {
      int from = (int) (position + before - (length() - tail.length));
      System.arraycopy(tail, from, into, offset + before, length - before);
    }
    return before;
  }

  private int beforeTail(long position, int length) {
    return (int) Math.max(0, Math.min(length, length() - tail.length - position));
  }

  private void extendTail(long start) throws IOException {
    long size = length() - start;
    if (size > FooterEntry.MAX_BYTES) {
      throw new UncacheableException(
          "it has a footer of more than " + FooterEntry.MAX_BYTES + " bytes");
    }
    if (size > tail.length) {
      byte[] longer = new byte[(int) size];
      int added = longer.length - tail.length;
      fetch(start, longer, 0, added);
      System.arraycopy(tail, 0, longer, added, tail.length);
      tail = longer;
    }
  }

  private void fetch(long position, byte[] into, int offset, int length) throws IOException {
    connected().read(position, into, offset, length);
    bytesRead += length;
  }

  private List<byte[]> fetch(List<ByteRange> ranges) throws IOException {
    List<byte[]> all = ranges.isEmpty() ? List.of() : connected().read(ranges);
    bytesRead += ranges.stream().mapToLong(ByteRange::length).sum();
    return all;
  }

  private SourceConnection connected() {
    if (!isConnected) {
      isConnected = true;
      source.hold();
    }
    return source;
  }

  /** Spark's readers ask a path for its file system, which is the only hook that they offer. */
  @SuppressWarnings("serial") // Lives within one call of a reader.
  private static final class RoutedPath extends Path {
    private final transient SourceInput input;

    RoutedPath(Path path, SourceInput input) {
      super(path.toUri());
      this.input = input;
    }

    @Override
    public FileSystem getFileSystem(Configuration conf) {
      input.lastConfiguration = conf;
      return new SingleFileSystem(
          input.source.fileSystem(), this, input, input.source.version().modified());
    }
  }
}
