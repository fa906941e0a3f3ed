package dev.larder.internal.posix;

/**
 * Lets a few threads serve many sockets (epoll). A ready socket goes to one thread, and to no other
 * until that one calls {@link #resume}.
 */
public final class Poller implements AutoCloseable {
  /** What {@link #next} returns after {@link #stop}. */
  public static final int STOPPED = -1;

  private static final int EPOLL_CTL_ADD = 1;
  private static final int EPOLL_CTL_MOD = 3;
  private static final int EPOLLIN = 1;
  private static final int EPOLLONESHOT = 1 << 30;
  private static final int DATA = Abi.CURRENT.epollData;

  private final Descriptor epoll;

  /** Always readable, so watching it wakes all threads. Made early, while descriptors last. */
  private final Descriptor alarm;

  public Poller() throws PosixException {
    int fd = Libc.epoll_create1(Libc.O_CLOEXEC);
    if (fd < 0) {
      throw PosixException.last("Cannot create an epoll instance");
    }
    epoll = new Descriptor(fd);
    fd = Libc.eventfd(1, Libc.O_CLOEXEC);
    if (fd < 0) {
      PosixException failure = PosixException.last("Cannot create an eventfd");
      epoll.close();
      throw failure;
    }
    alarm = new Descriptor(fd);
  }

  /** Watches a socket until it is closed. The tag must not be negative. */
  public void watch(UnixSocket socket, int tag) throws PosixException {
    control(EPOLL_CTL_ADD, socket.number(), EPOLLIN | EPOLLONESHOT, tag);
  }

  /** Watches a socket again after {@link #next} returned its tag. */
  public void resume(UnixSocket socket, int tag) throws PosixException {
    control(EPOLL_CTL_MOD, socket.number(), EPOLLIN | EPOLLONESHOT, tag);
  }

  /** Waits for a socket that is readable or whose peer has gone, and returns its tag. */
  public int next() throws PosixException {
    int[] event = new int[4];
    int count;
    do {
      count = Libc.epoll_wait(epoll.number(), event, 1, -1);
    } while (Libc.interrupted(count));
    if (count < 0) {
      throw PosixException.last("Cannot wait for sockets");
    }
    return event[DATA];
  }

  /** Wakes all waiting threads, now and from now on. */
  public void stop() throws PosixException {
    control(EPOLL_CTL_ADD, alarm.number(), EPOLLIN, STOPPED);
  }

  private void control(int operation, int fd, int events, int tag) throws PosixException {
    int[] event = {events, 0, 0, 0};
    event[DATA] = tag;
    if (Libc.epoll_ctl(epoll.number(), operation, fd, event) < 0) {
      throw PosixException.last("Cannot watch a socket");
    }
  }

  @Override
  public void close() {
    alarm.close();
    epoll.close();
  }
}
