package dev.larder.internal.host;

import dev.larder.internal.client.Endpoint;
import dev.larder.internal.posix.Posix;
import dev.larder.internal.posix.PosixException;
import dev.larder.internal.posix.UnixSocket;
import dev.larder.internal.server.CallerResolver;
import dev.larder.internal.store.config.StorePolicy;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.SocketTimeoutException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;

/** A user's cache where no service runs: a client that finds no host becomes the host. */
final class EmbeddedEndpoint implements Endpoint {
  /** How long to wait for a host that holds the lock but is not listening yet, or any more. */
  private static final long HANDOVER_NANOS = TimeUnit.SECONDS.toNanos(1);

  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  private static final long START_TIMEOUT_SECONDS = 5;

  private final CacheFolder folder;
  private final CacheHost host;
  private final Runnable whenFirstHosting;

  /** Starts the server, so that a folder that hangs holds up this thread and no caller. */
  private final ThreadPoolExecutor starter =
      new ThreadPoolExecutor(
          1, 1, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), EmbeddedEndpoint::newThread);

  private volatile boolean waitedInVain;

  /** Only the starter's thread uses it. */
  private boolean hasHosted;

  EmbeddedEndpoint(CacheFolder folder, StorePolicy policy) {
    this(folder, policy, () -> {});
  }

  /** Creates an endpoint with work, which must not block, for when it first becomes the host. */
  EmbeddedEndpoint(CacheFolder folder, StorePolicy policy, Runnable whenFirstHosting) {
    this.folder = folder;
    this.whenFirstHosting = whenFirstHosting;
    host = new CacheHost(folder, policy, CallerResolver.BY_USER_ID);
  }

  private static Thread newThread(Runnable work) {
    Thread thread = new Thread(work, "larder-host-starter");
    thread.setDaemon(true);
    return thread;
  }

  @Override
  public UnixSocket connect() throws IOException {
    // A lock holder that is stuck is waited for once, and not at every retry.
    long deadline = System.nanoTime() + (waitedInVain ? 0 : HANDOVER_NANOS);
    while (true) {
      hostIfVacant();
      try {
        UnixSocket socket = UnixSocket.connect(folder.socket());
        waitedInVain = false;
        return socket;
      } catch (PosixException e) {
        boolean noListener =
            e.errno() == PosixException.ENOENT || e.errno() == PosixException.ECONNREFUSED;
        if (!noListener || System.nanoTime() - deadline >= 0) {
          waitedInVain = noListener;
          throw e;
        }
        LockSupport.parkNanos(PAUSE_NANOS);
      }
    }
  }

  private void hostIfVacant() throws IOException {
    Runnable attempt =
        () -> {
          try {
            if (host.tryHost() && !hasHosted) {
              hasHosted = true;
              whenFirstHosting.run();
            }
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        };
    try {
      CompletableFuture.runAsync(attempt, starter)
          .orTimeout(START_TIMEOUT_SECONDS, TimeUnit.SECONDS)
          .join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof TimeoutException) {
        throw new SocketTimeoutException(
            "The folder did not answer within " + START_TIMEOUT_SECONDS + " s");
      }
      throw new IOException("Cannot host it: " + e.getMessage(), e);
    }
  }

  @Override
  public String identity() {
    return folder.socket().toString();
  }

  @Override
  public long serverUserId() {
    return Posix.userId();
  }

  @Override
  public void close() {
    starter.shutdown();
    host.close();
  }

  @Override
  public String toString() {
    return "the cache in " + folder.path();
  }
}
