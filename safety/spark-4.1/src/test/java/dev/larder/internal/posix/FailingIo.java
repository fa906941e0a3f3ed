package dev.larder.internal.posix;

import dev.larder.spark.testing.Hooks;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.Predicate;
import net.bytebuddy.asm.Advice;

/** Makes this process's calls on the cache's files, and perhaps its sockets, fail with EIO. */
public final class FailingIo {
  private static final int EIO = 5;

  private static volatile Predicate<String> fails = call -> false;

  private FailingIo() {}

  public static void install(boolean alsoSockets) {
    Hooks.install(
        Before.class,
        Descriptor.class.getName(),
        "open",
        "readFully",
        "writeFully",
        "size",
        "measure",
        "truncate");
    Hooks.install(Before.class, "dev.larder.internal.store.pool.PoolFiles", "publish", "delete");
    if (alsoSockets) {
      Hooks.install(Before.class, UnixSocket.class.getName(), "send", "receive");
    }
  }

  /** The test is given each method's name. */
  public static void when(Predicate<String> test) {
    fails = test;
  }

  /** A share of the calls, while a file exists. */
  public static void atRandom(long seed, double share, Path whileExists) {
    Random random = new Random(seed);
    when(call -> random.nextDouble() < share && Files.exists(whileExists));
  }

  public static void before(String call) throws PosixException {
    if (fails.test(call)) {
      com.sun.jna.Native.setLastError(EIO);
      throw PosixException.last("An injected fault in " + call);
    }
  }

  static final class Before {
    @Advice.OnMethodEnter
    static void enter(@Advice.Origin("#m") String call) throws PosixException {
      FailingIo.before(call);
    }
  }
}
