package dev.larder.internal.posix;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The state of the file that a path leads to, for a cheap test of whether it has changed. The test
 * is one system call, and allocates next to nothing.
 */
public final class FileStamp {
  private static final int AT_FDCWD = -100;

  /**
   * The words of {@code struct stat} that hold, on both ABIs, the device, the inode, the size, and
   * the times of modification and change. The last also moves when the permissions do.
   */
  private static final int[] WORDS = {0, 1, 6, 11, 12, 13, 14};

  private final byte[] name;
  private final long[] stat;

  private FileStamp(byte[] name, long[] stat) {
    this.name = name;
    this.stat = stat;
  }

  /** Returns null if the file cannot be reached. */
  public static @Nullable FileStamp of(Path file) {
    byte[] name = Libc.cString(file.toString());
    long[] stat = stat(name);
    return stat == null ? null : new FileStamp(name, stat);
  }

  /** Whether the path still leads to the same file, in the same state. */
  public boolean isCurrent() {
    long[] now = stat(name);
    if (now == null) {
      return false;
    }
    for (int word : WORDS) {
      if (now[word] != stat[word]) {
        return false;
      }
    }
    return true;
  }

  private static long @Nullable [] stat(byte[] name) {
    long[] stat = new long[18];
    return Libc.syscall(Abi.CURRENT.fstatat, AT_FDCWD, name, stat, 0) < 0 ? null : stat;
  }
}
