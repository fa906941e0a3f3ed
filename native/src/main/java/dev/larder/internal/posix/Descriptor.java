package dev.larder.internal.posix;

import com.sun.jna.Native;
import java.io.IOException;
import java.nio.file.Path;

/**
 * An open file. Unlike a {@code FileChannel} it can cross a socket, and an interrupt does not close
 * it. Closing twice is harmless; closing during another thread's call is not.
 */
public final class Descriptor implements AutoCloseable {
  private static final int OWNER_ONLY = 0b110_000_000;
  private static final int SEEK_END = 2;
  private static final int LOCK_EX = 2;
  private static final int LOCK_NB = 4;
  private static final int F_SETSIG = 10;
  private static final int F_SETLEASE = 1024;
  private static final int F_RDLCK = 0;
  private static final int F_UNLCK = 2;
  private static final int SIGURG = 23;

  private volatile int number;

  Descriptor(int number) {
    this.number = number;
  }

  /** Opens a file, but not a symbolic link, for reading only. */
  public static Descriptor openReadOnly(Path file) throws PosixException {
    return open(file, Libc.O_RDONLY | Libc.O_NOFOLLOW);
  }

  /** Creates a private file that must not exist yet, for writing only. */
  public static Descriptor createNew(Path file) throws PosixException {
    return open(file, Libc.O_WRONLY | Libc.O_CREAT | Libc.O_EXCL);
  }

  /** Opens a private file, but not a symbolic link, and creates it if need be. */
  public static Descriptor openOrCreate(Path file) throws PosixException {
    return open(file, Libc.O_RDWR | Libc.O_CREAT | Libc.O_NOFOLLOW);
  }

  static Descriptor open(Path file, int flags) throws PosixException {
    byte[] name = Libc.cString(file.toString());
    int fd;
    do {
      fd = Libc.open(name, flags | Libc.O_CLOEXEC, OWNER_ONLY);
    } while (Libc.interrupted(fd));
    if (fd < 0) {
      throw PosixException.last("Cannot open " + file);
    }
    return new Descriptor(fd);
  }

  /** Fills the start of a buffer from a position in the file. */
  public void readFully(NativeBuffer into, int length, long position) throws IOException {
    long address = into.address(0, length);
    long done = 0;
    while (done < length) {
      long count = Libc.pread(number, address + done, length - done, position + done);
      if (count > 0) {
        done += count;
      } else if (count == 0) {
        throw new IOException("The file ends before byte " + (position + length));
      } else if (!Libc.interrupted(count)) {
        throw PosixException.last("Cannot read");
      }
    }
  }

  /** Writes the start of a buffer at a position in the file. */
  public void writeFully(NativeBuffer from, int length, long position) throws IOException {
    long address = from.address(0, length);
    long done = 0;
    while (done < length) {
      long count = Libc.pwrite(number, address + done, length - done, position + done);
      if (count > 0) {
        done += count;
      } else if (!Libc.interrupted(count)) {
        throw PosixException.last("Cannot write");
      }
    }
  }

  public long size() throws PosixException {
    long size = Libc.lseek(number, 0, SEEK_END);
    if (size < 0) {
      throw PosixException.last("Cannot find the file's size");
    }
    return size;
  }

  public FileSize measure() throws PosixException {
    // On both ABIs struct stat has the size at byte 48, and the 512-byte blocks at byte 64.
    long[] stat = new long[18];
    if (Libc.syscall(Abi.CURRENT.fstat, number, stat) < 0) {
      throw PosixException.last("Cannot measure a file");
    }
    return new FileSize(stat[6], stat[8] * 512);
  }

  /** Sets a file's length and frees all blocks beyond it, even if the length stays the same. */
  public static void truncate(Path file, long bytes) throws PosixException {
    int result;
    do {
      result = Libc.truncate(Libc.cString(file.toString()), bytes);
    } while (Libc.interrupted(result));
    if (result < 0) {
      throw PosixException.last("Cannot truncate " + file);
    }
  }

  /** Sets the times of access and modification of this user's file, and says if that worked. */
  public boolean trySetTime(long epochSeconds) {
    return Libc.futimens(number, new long[] {epochSeconds, 0, epochSeconds, 0}) == 0;
  }

  /**
   * Whether any process has this user's file open or mapped for writing, which the kernel tells by
   * refusing a read lease. Always false where leases are off, and may always be true on NFS.
   */
  public boolean hasWriter() {
    // Breaking a lease signals its holder: by default with SIGIO, which would end this process.
    if (Libc.fcntl(number, F_SETSIG, SIGURG) < 0) {
      return false;
    }
    if (Libc.fcntl(number, F_SETLEASE, F_RDLCK) < 0) {
      return Native.getLastError() == PosixException.EAGAIN;
    }
    Libc.fcntl(number, F_SETLEASE, F_UNLCK);
    return false;
  }

  /**
   * Takes an exclusive lock, which lasts until this is closed or the process dies. Unlike Java's
   * file locks it also excludes, and survives, other opens of the file in the same process.
   */
  public boolean tryLock() throws PosixException {
    int result;
    do {
      result = Libc.flock(number, LOCK_EX | LOCK_NB);
    } while (Libc.interrupted(result));
    if (result < 0 && Native.getLastError() != PosixException.EAGAIN) {
      throw PosixException.last("Cannot lock");
    }
    return result == 0;
  }

  int number() {
    return number;
  }

  @Override
  public synchronized void close() {
    int fd = number;
    if (fd >= 0) {
      number = -1;
      // Linux frees the number even when close fails, so a retry could hit another file.
      Libc.close(fd);
    }
  }
}
