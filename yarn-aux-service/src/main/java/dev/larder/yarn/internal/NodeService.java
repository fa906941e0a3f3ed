package dev.larder.yarn.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.larder.internal.concurrent.PeriodicTask;
import dev.larder.internal.concurrent.PeriodicTask.Work;
import dev.larder.internal.host.CacheFolder;
import dev.larder.internal.host.CacheHost;
import dev.larder.internal.host.ServiceMetadata;
import dev.larder.internal.numa.Binding;
import dev.larder.internal.numa.Container;
import dev.larder.internal.numa.launch.LaunchEnvironment;
import dev.larder.internal.posix.PeerCredentials;
import dev.larder.internal.posix.Posix;
import dev.larder.internal.server.Caller;
import dev.larder.internal.server.CallerResolver;
import dev.larder.internal.status.Viewer;
import dev.larder.internal.store.config.Owner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The cache and the NUMA placement that a NodeManager hosts for all of its node's users. */
public final class NodeService implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(NodeService.class);

  /** Within this time a NodeManager reports every container that outlived its restart. */
  private static final Duration RECOVERY_TIME = Duration.ofMinutes(1);

  private static final Duration PERIOD = Duration.ofSeconds(5);

  private final CacheFolder folder;
  private final Containers containers;
  private final CacheHost host;
  private final PeriodicTask housekeeping =
      new PeriodicTask(
          "larder-yarn-housekeeping", PERIOD, this::maintain, this::saveBindings, Work.NONE);
  private final Map<String, String> numaFields = new HashMap<>();
  private volatile @Nullable NumaService numa;
  private volatile @Nullable NodeMetrics metrics;
  private long recoveryEndNanos;

  private NodeService(ServiceSettings settings, CacheFolder folder) throws IOException {
    this.folder = folder;
    containers = new Containers(settings.localDirs());
    host = new CacheHost(folder, settings.policy(LOG::warn), new Callers());
  }

  /**
   * Returns as soon as the sockets listen; the pools are scanned in the background.
   *
   * @param recovery the folder for state; null where containers do not outlive the NodeManager
   */
  public static NodeService start(ServiceSettings settings, @Nullable Path recovery)
      throws IOException {
    Posix.requireAvailable();
    settings.typingMistakes().forEach(LOG::warn);
    CacheFolder folder = CacheFolder.ofService(settings.dir());
    folder.prepare();
    warnIfOutOfReach(folder.path());
    NodeService service = new NodeService(settings, folder);
    if (!service.host.tryHost()) {
      throw new IOException(
          String.format(
              "Another service already uses %s. Stop it, or choose another %s",
              folder.path(), ServiceSettings.DIR));
    }
    service.startNuma(settings, recovery);
    service.metrics = new NodeMetrics(service.host::status);
    service.recoveryEndNanos = System.nanoTime() + RECOVERY_TIME.toNanos();
    service.housekeeping.start();
    return service;
  }

  /** Warns if other users cannot reach the socket, which matters only if containers use them. */
  private static void warnIfOutOfReach(Path folder) throws IOException {
    for (Path above = folder.toRealPath(); above != null; above = above.getParent()) {
      if (!Files.getPosixFilePermissions(above).contains(PosixFilePermission.OTHERS_EXECUTE)) {
        LOG.warn(
            "Containers of other users cannot reach Larder's socket through {}."
                + " Run chmod o+x on it, or set {} to another folder.",
            above,
            ServiceSettings.DIR);
        return;
      }
    }
  }

  /** Starts NUMA binding. On failure the cache runs on, and executors are told the reason. */
  private void startNuma(ServiceSettings settings, @Nullable Path recovery) {
    try {
      if (!settings.numaEnabled()) {
        numaFields.put(
            LaunchEnvironment.METADATA_EXCUSE, ServiceSettings.NUMA_ENABLED + " is false");
        return;
      }
      NumaService started = new NumaService(settings, folder.path(), recovery, containers);
      numaFields.put(LaunchEnvironment.METADATA_FIELD, started.ensureLauncher().toString());
      numa = started;
    } catch (IOException | RuntimeException e) {
      LOG.warn("Larder binds no executors on this node: {}", e.toString());
      numaFields.put(
          LaunchEnvironment.METADATA_EXCUSE,
          String.valueOf(e.getMessage()).replaceAll("\\s+", " "));
    }
  }

  private void maintain() throws IOException {
    if (containers.isRecovering() && System.nanoTime() - recoveryEndNanos >= 0) {
      endRecovery();
    }
    NumaService numaService = numa;
    if (numaService != null) {
      numaService.ensureLauncher();
    }
  }

  private void saveBindings() {
    Objects.requireNonNull(numa).save();
  }

  /** A caller in a container is its application's user; any other is its operating system user. */
  private final class Callers implements CallerResolver {
    @Override
    public void describe(ObjectNode report, Viewer viewer) {
      NumaService numaService = numa;
      Map<String, Binding> bindings = numaService == null ? Map.of() : numaService.bindings();
      ArrayNode rows = report.putArray("containers");
      for (Containers.Running running : containers.all()) {
        if (viewer.maySee(Owner.ofUser(running.user))) {
          Container container = running.container;
          Binding binding = bindings.get(container.id());
          ObjectNode row = rows.addObject().put("id", container.id()).put("user", running.user);
          row.put("memoryBytes", container.memoryBytes()).put("cores", container.cores());
          row.put("numaNode", binding == null ? null : binding.node());
          row.put("memoryNode", binding == null ? null : binding.memoryNode());
        }
      }
    }

    @Override
    public Caller resolve(PeerCredentials peer) throws IOException {
      Containers.Running running = containers.of(peer.processId());
      NumaService numaService = numa;
      OptionalInt node =
          numaService == null ? OptionalInt.empty() : numaService.nodeOf(peer, running);
      return running == null
          ? Caller.ofUserId(peer.userId(), node)
          : new Caller(Owner.ofUser(running.user), running.container.application(), node);
    }
  }

  /** What containers need to find the service. It stays the same across restarts. */
  public byte[] metadata() {
    return ServiceMetadata.serving(folder.socket(), Posix.userId(), numaFields);
  }

  /** The report that {@code docs/monitoring.md} describes. */
  public JsonNode report(Viewer viewer) {
    return host.report(viewer);
  }

  /** Registers a container, without blocking. */
  public void startContainer(Container container, String user) {
    containers.add(container, user);
  }

  /** Forgets a container and frees its NUMA binding, without blocking. */
  public void stopContainer(String id) {
    containers.remove(id);
    NumaService numaService = numa;
    if (numaService != null && numaService.release(id)) {
      housekeeping.wake();
    }
  }

  /** Ends an application's transient entries. It does not block, and may be repeated. */
  public void stopApplication(String id) {
    containers.removeApplication(id);
    host.endApplication(id);
    NumaService numaService = numa;
    if (numaService != null) {
      numaService.endApplication(id);
    }
  }

  /** Releases the entries and bindings of whatever ended while the NodeManager restarted. */
  void endRecovery() {
    containers.endRecovery();
    host.retainApplications(containers::hasApplication);
    NumaService numaService = numa;
    if (numaService != null) {
      numaService.endRecovery();
    }
  }

  @Override
  public void close() {
    if (metrics != null) {
      metrics.close();
    }
    housekeeping.stop();
    NumaService numaService = numa;
    if (numaService != null) {
      numaService.close();
    }
    host.close();
  }
}
