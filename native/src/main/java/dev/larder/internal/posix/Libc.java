package dev.larder.internal.posix;

import com.sun.jna.Native;
import java.nio.charset.Charset;

/**
 * The C library, mapped directly. Addresses travel as {@code long}, so that a call allocates
 * nothing. Both supported ABIs pass a variadic function's integers like any others.
 */
final class Libc {
  static final int O_RDONLY = 0;
  static final int O_WRONLY = 1;
  static final int O_RDWR = 2;
  static final int O_CREAT = 0x40;
  static final int O_EXCL = 0x80;
  static final int O_NONBLOCK = 0x800;
  static final int O_CLOEXEC = 0x80000;
  static final int O_PATH = 0x200000;
  static final int O_NOFOLLOW = Abi.CURRENT.noFollow;
  static final int SOL_SOCKET = 1;

  private static final Charset PATH_CHARSET =
      Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));

  static {
    Native.register(Libc.class, "c");
  }

  private Libc() {}

  /** A path as the JDK's own file operations would spell it, with the closing NUL. */
  static byte[] cString(String path) {
    return (path + '\0').getBytes(PATH_CHARSET);
  }

  /** Whether a call's result says that a signal interrupted it. */
  static boolean interrupted(long result) {
    return result < 0 && Native.getLastError() == PosixException.EINTR;
  }

  static native int open(byte[] path, int flags, int mode);

  static native int close(int fd);

  static native long pread(int fd, long address, long count, long offset);

  static native long pwrite(int fd, long address, long count, long offset);

  static native long lseek(int fd, long offset, int whence);

  static native int fcntl(int fd, int command, long argument);

  static native int futimens(int fd, long[] times);

  static native int truncate(byte[] path, long length);

  static native long syscall(long number, long fd, long[] result);

  static native long syscall(long number, long folder, byte[] path, long[] result, long flags);

  static native int flock(int fd, int operation);

  static native int ioctl(int fd, long request, int[] value);

  static native int statvfs(byte[] path, long[] fields);

  static native int socket(int domain, int type, int protocol);

  static native int bind(int fd, byte[] address, int length);

  static native int listen(int fd, int backlog);

  static native int accept4(int fd, long address, long length, int flags);

  static native int connect(int fd, byte[] address, int length);

  static native int shutdown(int fd, int how);

  static native int getsockopt(int fd, int level, int name, int[] value, int[] length);

  static native int setsockopt(int fd, int level, int name, long[] value, int length);

  static native long sendmsg(int fd, long message, int flags);

  static native long recvmsg(int fd, long message, int flags);

  static native int poll(int[] fds, long count, int timeoutMillis);

  static native int epoll_create1(int flags);

  static native int epoll_ctl(int epoll, int operation, int fd, int[] event);

  static native int epoll_wait(int epoll, int[] events, int count, int timeoutMillis);

  static native int eventfd(int initial, int flags);

  static native int geteuid();

  static native int getrlimit(int resource, long[] limits);

  static native String strerror(int errno);
}
