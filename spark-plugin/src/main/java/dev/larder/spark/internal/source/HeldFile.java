package dev.larder.spark.internal.source;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A local file that is kept open while a split is read. Stock Spark opens a file once, so it reads
 * on when the file is deleted or another is renamed over it. A split that began with hits opens its
 * source only later, and then finds its version here.
 */
final class HeldFile implements Closeable {
  private final Path path;
  private final Object inode;

  /** A channel would be closed for all its readers if one of them were interrupted. */
  private final RandomAccessFile file;

  private volatile boolean isUnlinked;

  /**
   * Opens one version of a file.
   *
   * @throws UncacheableException if the path already leads to another
   */
  HeldFile(Path path, SourceVersion version) throws IOException {
    this.path = path;
    file = new RandomAccessFile(path.toFile(), "r");
    try {
      inode = Files.getAttribute(path, "unix:ino");
      if (!LocalFiles.inodeOf(path).identity().equals(version.identity())) {
        throw UncacheableException.temporary("it was changed a moment ago");
      }
    } catch (Throwable e) {
      file.close();
      throw e;
    }
  }

  /** Whether the path no longer leads to this file, whose inode cannot be reused meanwhile. */
  boolean isUnlinked() {
    try {
      isUnlinked = isUnlinked || !inode.equals(Files.getAttribute(path, "unix:ino"));
    } catch (IOException gone) {
      isUnlinked = true;
    }
    return isUnlinked;
  }

  /** What {@link #isUnlinked} last found, without asking again. */
  boolean wasUnlinked() {
    return isUnlinked;
  }

  synchronized void read(long position, byte[] into, int offset, int length) throws IOException {
    file.seek(position);
    file.readFully(into, offset, length);
  }

  @Override
  public synchronized void close() throws IOException {
    file.close();
  }
}
