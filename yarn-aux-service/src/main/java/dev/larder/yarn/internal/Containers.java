package dev.larder.yarn.internal;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.larder.internal.numa.Container;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Tracks the NodeManager's running containers, and finds the one that a process belongs to. Adding
 * and removing touch no file and take no lock, so they are safe on the NodeManager's dispatcher.
 *
 * <p>The NodeManager does not announce every container. One that it recovers as queued is launched
 * without a word, and one that it recovers as running is announced a little after the service has
 * started. Those are found in the NodeManager's folders.
 */
final class Containers {
  /** A relaunched container has a new process, so a pid is read again when it may be old. */
  private static final long PID_LIFE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  private final PidFiles pidFiles;
  private final ApplicationFolders applicationFolders;
  private final Map<String, Running> running = new ConcurrentHashMap<>();

  /** True while the NodeManager may still report containers from before its restart. */
  private volatile boolean recovering = true;

  @GuardedBy("this")
  private @Nullable Map<Integer, Container> launched;

  @GuardedBy("this")
  private long listedAt;

  Containers(List<Path> localDirs) {
    pidFiles = new PidFiles(localDirs);
    applicationFolders = new ApplicationFolders(localDirs);
  }

  void add(Container container, String user) {
    running.put(container.id(), new Running(container, user, true));
  }

  void remove(String id) {
    running.remove(id);
  }

  /** Forgets any container that was found in the folders just as it stopped. */
  void removeApplication(String id) {
    running.values().removeIf(one -> !one.wasAnnounced && one.container.application().equals(id));
  }

  List<Running> all() {
    return running.values().stream()
        .sorted(Comparator.comparing(one -> one.container.id()))
        .collect(Collectors.toList());
  }

  boolean has(String id) {
    return running.containsKey(id);
  }

  boolean hasApplication(String id) {
    return running.values().stream().anyMatch(one -> one.container.application().equals(id));
  }

  boolean isRecovering() {
    return recovering;
  }

  void endRecovery() {
    recovering = false;
  }

  /**
   * The container of a process, or null if it is in none.
   *
   * @throws IOException if it is in one whose user is not known
   */
  @Nullable Running of(int pid) throws IOException {
    Set<Integer> ancestry = ProcessAncestry.of(pid);
    Running found = among(ancestry);
    if (found == null) {
      running.values().forEach(Running::readPid);
      found = among(ancestry);
    }
    return found != null ? found : unannounced(ancestry);
  }

  private @Nullable Running among(Set<Integer> ancestry) {
    for (Running one : running.values()) {
      if (ancestry.contains(one.pid)) {
        return one;
      }
    }
    return null;
  }

  private @Nullable Running unannounced(Set<Integer> ancestry) throws IOException {
    Map<Integer, Container> byPid = launched();
    for (int pid : ancestry) {
      Container container = byPid.get(pid);
      if (container != null) {
        Running found =
            new Running(container, applicationFolders.userOf(container.application()), false);
        Running announced = running.putIfAbsent(container.id(), found);
        return announced != null ? announced : found;
      }
    }
    return null;
  }

  /**
   * Every caller outside a container gets here, so a listing is reused for a moment. An executor
   * takes longer than that to start.
   */
  private synchronized Map<Integer, Container> launched() {
    Map<Integer, Container> listing = launched;
    if (listing == null || System.nanoTime() - listedAt > PID_LIFE_NANOS) {
      listing = pidFiles.launched();
      launched = listing;
      listedAt = System.nanoTime();
    }
    return listing;
  }

  /** A container, and the user who submitted its application. */
  final class Running {
    private static final int UNKNOWN = -1;

    final Container container;
    final String user;

    /** False if the container was found in the NodeManager's folders, and so has no size. */
    final boolean wasAnnounced;

    private volatile int pid = UNKNOWN;
    private volatile long readAt;

    private Running(Container container, String user, boolean wasAnnounced) {
      this.container = container;
      this.user = user;
      this.wasAnnounced = wasAnnounced;
    }

    private void readPid() {
      long now = System.nanoTime();
      if (pid == UNKNOWN || now - readAt > PID_LIFE_NANOS) {
        pidFiles.of(container).ifPresent(read -> pid = read);
        readAt = now;
      }
    }
  }
}
