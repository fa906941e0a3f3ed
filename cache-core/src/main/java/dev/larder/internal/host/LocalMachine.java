package dev.larder.internal.host;

import com.sun.management.OperatingSystemMXBean;
import dev.larder.internal.posix.DiskSpace;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The machine that this process runs on, as its environment and Linux show it. */
final class LocalMachine implements Machine {
  private final Map<String, String> environment;
  private final Path root;

  LocalMachine() {
    this(System.getenv(), Path.of("/"));
  }

  /** Reads the memory's size and limits below {@code root}, so that tests can supply their own. */
  LocalMachine(Map<String, String> environment, Path root) {
    this.environment = environment;
    this.root = root;
  }

  /** The JDK finds cgroups that are mounted anywhere, but misses the limit of a parent in v2. */
  @Override
  public long memoryBytes() {
    return Math.min(
        CgroupMemory.limitBytes(root),
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class)
            .getTotalPhysicalMemorySize());
  }

  @Override
  public Confinement confinement() {
    if (environment.containsKey("CONTAINER_ID")) {
      return Confinement.YARN;
    } else if (environment.containsKey("KUBERNETES_SERVICE_HOST")) {
      return Confinement.KUBERNETES;
    }
    return hasMemoryLimit() ? Confinement.MEMORY_LIMIT : Confinement.NONE;
  }

  private boolean hasMemoryLimit() {
    try (Stream<String> lines = Files.lines(root.resolve("proc/meminfo"))) {
      String total = lines.filter(line -> line.startsWith("MemTotal:")).findFirst().orElse("");
      long machineBytes = Long.parseLong(total.replaceAll("\\D", "")) * 1024;
      return memoryBytes() < machineBytes - machineBytes / 100;
    } catch (IOException | NumberFormatException e) {
      return true;
    }
  }

  /** A YARN container's own temporary folder comes last, because it is deleted with it. */
  @Override
  public List<Path> temporaryFolders() {
    String own = System.getProperty("java.io.tmpdir");
    Stream<String> folders =
        confinement() == Confinement.YARN
            ? Stream.of("/tmp", "/var/tmp", own)
            : Stream.of(own, "/var/tmp");
    return folders.map(Path::of).filter(LocalMachine::canBeWritten).collect(Collectors.toList());
  }

  private static boolean canBeWritten(Path folder) {
    return Files.isDirectory(folder) && Files.isWritable(folder);
  }

  @Override
  public boolean isInMemory(Path folder) {
    return Files.isWritable(folder) && Volume.holding(folder).map(Volume::isInMemory).orElse(false);
  }

  @Override
  public boolean isEphemeral(Path folder) {
    return Volume.holding(folder).map(Volume::isEphemeral).orElse(true);
  }

  @Override
  public long fileSystemBytes(Path folder) throws IOException {
    return DiskSpace.of(folder).totalBytes();
  }
}
