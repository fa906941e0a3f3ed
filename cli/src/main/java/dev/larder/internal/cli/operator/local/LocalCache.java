package dev.larder.internal.cli.operator.local;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.larder.internal.client.CacheControl;
import dev.larder.internal.client.Endpoint;
import dev.larder.internal.client.NodeCache;
import dev.larder.internal.client.SocketNodeCache;
import dev.larder.internal.host.CacheFinder;
import dev.larder.internal.host.CacheFolder;
import dev.larder.internal.posix.Posix;
import dev.larder.internal.posix.PosixException;
import dev.larder.internal.posix.UnixSocket;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;

/**
 * A cache's folder on this node.
 *
 * @param ownerId the user whose embedded cache it is, or who runs the service
 */
public record LocalCache(Path folder, boolean isOfService, long ownerId) {
  private static final Duration RECOVERY_WAIT = Duration.ofSeconds(15);
  private static final Duration POLL = Duration.ofMillis(50);

  /** What a command does with an open cache. */
  public interface Use<T> {
    T of(CacheControl control) throws IOException;
  }

  /** The socket of another user's cache, at which only that user's process may answer. */
  private record OwnersSocket(Path socket, long serverUserId) implements Endpoint {
    @Override
    public UnixSocket connect() throws IOException {
      return UnixSocket.connect(socket);
    }

    @Override
    public String identity() {
      return socket.toString();
    }

    @Override
    public String toString() {
      return "the cache at " + socket;
    }

    boolean isVacant() throws IOException {
      try {
        connect().close();
        return false;
      } catch (PosixException e) {
        return e.errno() == PosixException.ENOENT || e.errno() == PosixException.ECONNREFUSED;
      }
    }
  }

  /** Opens the cache for a piece of work. An embedded cache that is idle is hosted meanwhile. */
  public <T> T use(Use<T> work) throws IOException {
    Path parent = requireNonNull(folder.getParent());
    if (isOfService) {
      try (NodeCache cache = openService(parent)) {
        return work.of(cache.control());
      }
    } else if (ownerId == Posix.userId()) {
      return onceListed(CacheFinder.open(CacheFolder.ofUser(parent)), work);
    }
    OwnersSocket socket = new OwnersSocket(folder.resolve("socket"), ownerId);
    try (StandInHost unused = socket.isVacant() ? StandInHost.start(parent, ownerId) : null) {
      return onceListed(new SocketNodeCache(socket, null), work);
    }
  }

  private NodeCache openService(Path parent) throws IOException {
    try {
      return CacheFinder.open(CacheFolder.ofService(parent));
    } catch (IOException e) {
      throw new IOException(
          e.getMessage()
              + ". Start the NodeManager or 'larder serve', and read its log. If the service is gone for good, delete "
              + folder,
          e);
    }
  }

  /** Waits for a host that has only just started, and has yet to count its entries. */
  private static <T> T onceListed(NodeCache opened, Use<T> work) throws IOException {
    try (opened) {
      long deadline = System.nanoTime() + RECOVERY_WAIT.toNanos();
      while (isRecovering(opened.control().summary()) && System.nanoTime() - deadline < 0) {
        LockSupport.parkNanos(POLL.toNanos());
      }
      return work.of(opened.control());
    }
  }

  private static boolean isRecovering(JsonNode report) {
    return report.findValuesAsText("state").stream()
        .anyMatch(Set.of("starting", "recovering")::contains);
  }
}
