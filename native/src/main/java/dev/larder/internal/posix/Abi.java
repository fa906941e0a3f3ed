package dev.larder.internal.posix;

/**
 * The numbers and layouts in which Linux differs between the supported processors.
 *
 * <p>The processor comes from the JVM and not from JNA. Hadoop may put its own JNA 5.2.0 first on
 * the class path, and that release does not count aarch64 as ARM.
 */
enum Abi {
  X86_64(0x20000, 5, 262, 1),
  AARCH64(0x8000, 80, 79, 2);

  /** Meaningful only where {@link Posix#requireAvailable} succeeds. */
  static final Abi CURRENT = "aarch64".equals(System.getProperty("os.arch")) ? AARCH64 : X86_64;

  /** The flag {@code O_NOFOLLOW}. */
  final int noFollow;

  /** The number of the system call, as the C library exports no {@code fstat} before glibc 2.33. */
  final int fstat;

  /** The number of the system call, as the C library exports no {@code stat} before glibc 2.33. */
  final int fstatat;

  /** Where the user's data starts in {@code struct epoll_event}, in ints. x86-64 packs it. */
  final int epollData;

  Abi(int noFollow, int fstat, int fstatat, int epollData) {
    this.noFollow = noFollow;
    this.fstat = fstat;
    this.fstatat = fstatat;
    this.epollData = epollData;
  }
}
