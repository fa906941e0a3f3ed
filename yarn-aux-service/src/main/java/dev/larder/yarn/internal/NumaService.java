package dev.larder.yarn.internal;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.larder.internal.numa.Binding;
import dev.larder.internal.numa.BindingsFile;
import dev.larder.internal.numa.Confinement;
import dev.larder.internal.numa.NumaAllocator;
import dev.larder.internal.numa.Topology;
import dev.larder.internal.numa.launch.Binder;
import dev.larder.internal.numa.launch.BindingReply;
import dev.larder.internal.numa.launch.Launcher;
import dev.larder.internal.posix.PeerCredentials;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives NUMA nodes to the containers that ask. The callbacks do not say which containers will be
 * bound, so one that never asks counts toward no node.
 */
final class NumaService implements Binder, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(NumaService.class);

  private final Containers containers;
  private final Topology topology;
  private final NumaAllocator allocator;
  private final boolean yarnBinds;
  private final String numactl;
  private final Path folder;

  @GuardedBy("saving")
  private final @Nullable BindingsFile state;

  private final Object saving = new Object();

  @GuardedBy("this")
  private @Nullable Launcher launcher;

  @GuardedBy("this")
  private boolean closed;

  /**
   * Restores the bindings from before a restart, which count toward the nodes' load at once.
   *
   * @param recovery the folder for state; null where containers do not outlive the NodeManager
   */
  NumaService(ServiceSettings settings, Path folder, @Nullable Path recovery, Containers containers)
      throws IOException {
    this.containers = containers;
    this.folder = folder;
    topology = Topology.read(settings.numaSysfs());
    allocator = new NumaAllocator(topology, System::nanoTime);
    yarnBinds = settings.yarnBindsContainers();
    numactl = settings.numactl();
    state = recovery == null ? null : new BindingsFile(recovery);
    try {
      if (state != null) {
        state.load().forEach(allocator::adopt);
      }
    } catch (IOException e) {
      LOG.warn("Larder has lost its NUMA bindings, and balances only new executors: {}", e + "");
    }
  }

  /** Puts the launcher in place unless it is there, and returns its script. */
  synchronized Path ensureLauncher() throws IOException {
    if (closed) {
      throw new IOException("the service has stopped");
    }
    if (launcher == null || !launcher.isIntact()) {
      if (launcher != null) {
        launcher.close();
      }
      launcher = Launcher.start(folder, numactl, topology, this);
    }
    return launcher.script();
  }

  @Override
  public BindingReply bind(PeerCredentials caller) throws IOException {
    Containers.Running running = containerOf(caller);
    Confinement confinement = Confinement.ofProcess(caller.processId());
    if (yarnBinds) {
      OptionalInt node = topology.soleNodeOf(confinement);
      return node.isPresent()
          ? BindingReply.keep(node.getAsInt())
          : BindingReply.none("YARN's own NUMA awareness has given it several nodes");
    }
    if (!running.wasAnnounced) {
      return BindingReply.none("the NodeManager has not told the node service its size");
    }
    boolean isNew = allocator.nodeOf(running.container.id()).isEmpty();
    Binding binding = allocator.assign(running.container, confinement);
    if (!containers.has(running.container.id())) {
      // The container stopped while it was being bound, so nobody else will free its share.
      release(running.container.id());
    } else if (isNew) {
      LOG.info("Larder gives {} NUMA node {}", running.container.id(), binding.node());
      save();
    }
    return BindingReply.bind(binding);
  }

  @Override
  public void unbind(PeerCredentials caller) throws IOException {
    if (release(containerOf(caller).container.id())) {
      save();
    }
  }

  private Containers.Running containerOf(PeerCredentials caller) throws IOException {
    Containers.Running running = containers.of(caller.processId());
    if (running == null) {
      throw new IOException("the node service finds it in none of the NodeManager's containers");
    }
    return running;
  }

  /** The node that was assigned to a caller's container, or else the one that it is confined to. */
  OptionalInt nodeOf(PeerCredentials caller, Containers.@Nullable Running running) {
    OptionalInt assigned =
        running == null ? OptionalInt.empty() : allocator.nodeOf(running.container.id());
    try {
      return assigned.isPresent()
          ? assigned
          : topology.soleNodeOf(Confinement.ofProcess(caller.processId()));
    } catch (IOException gone) {
      return OptionalInt.empty();
    }
  }

  /** The current bindings, by container id. */
  Map<String, Binding> bindings() {
    return allocator.bindings().stream()
        .collect(Collectors.toMap(binding -> binding.container().id(), binding -> binding));
  }

  /** Frees a container's binding. Returns whether it had one, and so a {@link #save} is due. */
  boolean release(String container) {
    return allocator.release(container);
  }

  void endApplication(String id) {
    allocator.endApplication(id);
  }

  /** Frees the shares of the containers that did not outlive the restart. */
  void endRecovery() {
    allocator.bindings().stream()
        .map(binding -> binding.container().id())
        .filter(id -> !containers.has(id))
        .forEach(allocator::release);
  }

  /** Saves the bindings. This writes a file, so the NodeManager's threads must not call it. */
  void save() {
    synchronized (saving) {
      try {
        if (state != null) {
          state.save(allocator.bindings());
        }
      } catch (IOException e) {
        LOG.warn("Larder's NUMA bindings will not outlive a restart: {}", e.toString());
      }
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (launcher != null) {
      launcher.close();
    }
  }
}
