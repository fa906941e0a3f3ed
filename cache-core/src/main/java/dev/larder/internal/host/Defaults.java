package dev.larder.internal.host;

import dev.larder.internal.host.Machine.Confinement;
import dev.larder.internal.store.config.Medium;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;

/**
 * The default folder and size of a cache. The rules look at totals and not at what is free, so that
 * all of a user's processes come to the same answer.
 *
 * <p>In a container, no default takes what the container is charged for: files in memory, or a
 * pod's ephemeral storage. A process cannot see how much of those it may use, so the user must say.
 */
public final class Defaults {
  /** How long an embedded cache keeps an entry that is not used. */
  public static final Duration TIME_TO_LIVE = Duration.ofDays(7);

  private static final Path SHARED_MEMORY = Path.of("/dev/shm");
  private static final long GIB = 1L << 30;

  private final Machine machine;

  public Defaults() {
    this(new LocalMachine());
  }

  Defaults(Machine machine) {
    this.machine = machine;
  }

  /**
   * Prefers shared memory if it is large, except in a container, which gets a folder on a disk.
   *
   * @throws IOException if no folder is safe
   */
  Path folder(OptionalLong capacityBytes) throws IOException {
    if (machine.confinement() == Confinement.NONE
        && machine.isInMemory(SHARED_MEMORY)
        && capacityBytes(SHARED_MEMORY) >= capacityBytes.orElse(GIB)) {
      return SHARED_MEMORY;
    }
    List<Path> temporary = machine.temporaryFolders();
    for (Path folder : temporary) {
      if (!takesContainersMemory(folder)) {
        return folder;
      }
    }
    throw new IOException(
        (temporary.isEmpty()
                ? "No temporary folder can be written to"
                : "The temporary folders "
                    + temporary
                    + " are in memory, which counts against this container's limit")
            + ". Set spark.larder.cache.dir to a folder on a local disk");
  }

  /** Whether the files in an existing folder count against a limit of this process's container. */
  public boolean isChargedToContainer(Path folder) {
    return takesContainersMemory(folder)
        || (machine.confinement() == Confinement.KUBERNETES && machine.isEphemeral(folder));
  }

  /** Whether the files in a folder count against a memory limit of this process. */
  boolean takesContainersMemory(Path folder) {
    return machine.confinement() != Confinement.NONE && machine.isInMemory(folder);
  }

  /**
   * The size of an embedded cache whose user gave none.
   *
   * @throws IOException if the folder's files count against a limit of this container
   */
  long embeddedCapacityBytes(Path folder) throws IOException {
    if (takesContainersMemory(folder)) {
      throw new IOException(
          folder
              + " is in memory, which counts against this container's limit. Set"
              + " spark.larder.cache.dir to a folder on a local disk, or set"
              + " spark.larder.cache.size and add as much to spark.executor.memoryOverhead");
    }
    if (isChargedToContainer(folder)) {
      throw new IOException(
          folder
              + " is ephemeral storage, for which the kubelet may evict this pod. Set"
              + " spark.larder.cache.dir to a hostPath volume, or set spark.larder.cache.size to"
              + " what the pod's limits leave room for");
    }
    return capacityBytes(folder);
  }

  /** An eighth of the memory, up to half of a tmpfs; or a tenth of a disk, up to 50 GiB. */
  public long capacityBytes(Path folder) throws IOException {
    long total = machine.fileSystemBytes(folder);
    return machine.isInMemory(folder)
        ? Math.min(total / 2, machine.memoryBytes() / 8)
        : Math.min(total / 10, 50 * GIB);
  }

  public Medium mediumOf(Path folder) {
    return machine.isInMemory(folder) ? Medium.DRAM : Medium.DISK;
  }

  /** The free space to leave on a file system that nobody watches: a twentieth, up to 2 GiB. */
  public long reserveBytes(Path folder) throws IOException {
    return Math.min(machine.fileSystemBytes(folder) / 20, 2 * GIB);
  }

  /**
   * The free space that an embedded host leaves. YARN gives up a disk with less than 10% free, and
   * the kubelet evicts pods below 10% or 15%, so under either it leaves a fifth.
   */
  long embeddedReserveBytes(Path folder) throws IOException {
    Confinement confinement = machine.confinement();
    boolean watched = confinement == Confinement.YARN || confinement == Confinement.KUBERNETES;
    return watched && !machine.isInMemory(folder)
        ? machine.fileSystemBytes(folder) / 5
        : reserveBytes(folder);
  }
}
