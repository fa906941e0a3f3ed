package dev.larder.internal.host;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** What the default folder and size depend on. */
interface Machine {
  /** Who, if anyone, ends this process when it or its node uses too much. */
  enum Confinement {
    NONE,
    /** A memory limit of a cgroup alone, as Docker, systemd and batch schedulers set it. */
    MEMORY_LIMIT,
    YARN,
    KUBERNETES
  }

  /** The memory that this process may use: the machine's, or its container's limit. */
  long memoryBytes();

  Confinement confinement();

  /** The writable temporary folders, best first. */
  List<Path> temporaryFolders();

  /** Whether a folder is writable and its files take memory. */
  boolean isInMemory(Path folder);

  /** Whether a folder would count as a pod's ephemeral storage: its root, or an emptyDir. */
  boolean isEphemeral(Path folder);

  long fileSystemBytes(Path folder) throws IOException;
}
