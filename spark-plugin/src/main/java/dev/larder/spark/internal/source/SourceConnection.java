package dev.larder.spark.internal.source;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.larder.spark.internal.shim.ByteRange;
import dev.larder.spark.internal.shim.VectoredStream;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.IOUtils;
import org.apache.spark.util.SizeEstimator;
import org.jspecify.annotations.Nullable;

/**
 * Reads one version of a file from its source. The readers of a split share its streams, which stay
 * open while anyone holds the connection, and are opened again when they are next needed.
 *
 * <p>Cached columns must never meet bytes of another version in one row. S3A sees to that itself.
 * Elsewhere, the source is asked for the version again after a stream's first read.
 */
final class SourceConnection {
  /** Small, as large reads bypass the buffer and an index lookup's small ones would waste more. */
  private static final int LOCAL_BUFFER_BYTES = 8 << 10;

  private final FileSystem fs;
  private final Path path;
  private final SourceStatus status;
  private final boolean isPinned;

  /** How many reads may have met another version, and how many of those are known not to have. */
  private final AtomicLong reads = new AtomicLong();

  private final AtomicLong verifiedReads = new AtomicLong();

  @GuardedBy("this")
  private final Deque<FSDataInputStream> idle = new ArrayDeque<>();

  /** The stream that proved access, until its first read. */
  @GuardedBy("this")
  private @Nullable FSDataInputStream unread;

  @GuardedBy("this")
  private int holders = 1;

  private volatile @Nullable HeldFile held;

  private interface Request<T> {
    T sendTo(FSDataInputStream stream) throws IOException;
  }

  /**
   * Asks for the file's version, and proves that the caller may read it. The caller then holds the
   * connection.
   */
  SourceConnection(FileSystem fs, Path path) throws IOException {
    this.fs = fs;
    this.path = path;
    status = SourceStatus.of(fs, path);
    isPinned = status.object() != null && ObjectStores.pinsVersion(status.fs());
    unread = status.proveAccess();
  }

  FileSystem fileSystem() {
    return fs;
  }

  Path path() {
    return path;
  }

  SourceVersion version() {
    return status.version();
  }

  /** Keeps a local file open until the last holder has left. */
  void keepVersion() throws IOException {
    java.nio.file.Path file =
        version().isLocal() ? LocalFiles.fileOf(status.fs(), status.path()) : null;
    if (file != null) {
      held = new HeldFile(file, version());
    }
  }

  synchronized void hold() {
    holders++;
  }

  void release() {
    List<Closeable> unused;
    synchronized (this) {
      if (--holders > 0) {
        return;
      }
      unused = new ArrayList<>(idle);
      idle.clear();
      if (unread != null) {
        unused.add(unread);
        unread = null;
      }
      if (held != null) {
        unused.add(held);
        held = null;
      }
    }
    unused.forEach(IOUtils::closeStream);
  }

  /** Reads a range. The caller holds the connection. */
  void read(long position, byte[] into, int offset, int length) throws IOException {
    HeldFile file = held;
    if (file == null || !file.wasUnlinked()) {
      try {
        readByName(position, into, offset, length);
        return;
      } catch (IOException | RuntimeException e) {
        if (file == null || !file.isUnlinked()) {
          throw e;
        }
      }
    }
    // These bytes have passed no checksum, and counting them keeps them out of the cache.
    reads.incrementAndGet();
    file.read(position, into, offset, length);
  }

  private void readByName(long position, byte[] into, int offset, int length) throws IOException {
    send(
        stream -> {
          if (version().isLocal()) {
            // For a positioned read, Hadoop's local file system opens the file and its checksums
            // anew.
            stream.seek(position);
            stream.readFully(into, offset, length);
          } else {
            stream.readFully(position, into, offset, length);
          }
          return into;
        });
  }

  /** Reads ranges that do not overlap, side by side where the file system's client can. */
  List<byte[]> read(List<ByteRange> ranges) throws IOException {
    return send(stream -> VectoredStream.read(stream, ranges));
  }

  /** Whether all that has been read is of this version. It asks the source only if in doubt. */
  boolean isUnchanged() {
    try {
      return verifiedReads.get() == reads.get() || verify();
    } catch (Throwable e) {
      return false;
    }
  }

  /** Asks the source, and returns true only if this version is seen to be out of reach. */
  boolean hasChanged() {
    return holdsAnother() && !isHeldUnlinked();
  }

  private boolean isHeldUnlinked() {
    HeldFile file = held;
    return file != null && file.isUnlinked();
  }

  private boolean holdsAnother() {
    try {
      return !verify();
    } catch (UncacheableException e) {
      return true;
    } catch (Throwable e) {
      return false;
    }
  }

  /** The heap that this keeps alive while nobody holds it, besides the file system. */
  long heldBytes() {
    FileStatus object = status.object();
    return SizeEstimator.estimate(List.of(path, version(), object == null ? path : object));
  }

  private boolean verify() throws IOException {
    long before = reads.get();
    boolean isSame = SourceStatus.of(status.fs(), status.path()).version().equals(version());
    if (isSame) {
      verifiedReads.accumulateAndGet(before, Math::max);
    }
    return isSame;
  }

  private <T> T send(Request<T> request) throws IOException {
    FSDataInputStream used = takeIdle();
    FSDataInputStream stream = used == null ? open() : used;
    try {
      T reply = request.sendTo(stream);
      if (!isPinned) {
        reads.incrementAndGet();
        if (used == null && (holdsAnother() || isHeldUnlinked())) {
          throw UncacheableException.temporary("it was changed while it was being read: " + path);
        }
      }
      synchronized (this) {
        idle.push(stream);
      }
      return reply;
    } catch (Throwable e) {
      // A stream that has failed may be anywhere, and the caller may try another range.
      IOUtils.closeStream(stream);
      throw e;
    }
  }

  private synchronized @Nullable FSDataInputStream takeIdle() {
    return idle.poll();
  }

  private FSDataInputStream open() throws IOException {
    synchronized (this) {
      FSDataInputStream opened = unread;
      unread = null;
      if (opened != null) {
        return opened;
      }
    }
    FileStatus object = status.object();
    if (object != null) {
      return ObjectStores.open(status.fs(), object);
    }
    return version().isLocal() ? fs.open(path, LOCAL_BUFFER_BYTES) : fs.open(path);
  }
}
