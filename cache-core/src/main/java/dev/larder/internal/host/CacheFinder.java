package dev.larder.internal.host;

import dev.larder.internal.client.NodeCache;
import dev.larder.internal.client.SocketNodeCache;
import dev.larder.internal.posix.Posix;
import dev.larder.internal.store.config.Medium;
import dev.larder.internal.store.config.PoolSpec;
import dev.larder.internal.store.config.StorePolicy;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Finds the caches that exist on this machine, for a command that is not part of Spark. */
public final class CacheFinder {
  static final String POOL_PREFIX = "larder-pool-";

  private CacheFinder() {}

  /** Where caches lie when nobody has chosen a folder. */
  public static List<Path> usualParents() {
    return List.of(
        NodeCaches.SERVICE_DIR,
        Path.of("/dev/shm"),
        Path.of("/var/tmp"),
        Path.of(System.getProperty("java.io.tmpdir")),
        Path.of("/tmp"));
  }

  /** Finds the first service's cache in or at these folders, or else the user's embedded one. */
  public static Optional<CacheFolder> find(List<Path> folders) {
    Stream<Function<Path, CacheFolder>> kinds =
        Stream.of(CacheFolder::ofService, CacheFolder::ofUser);
    return kinds
        .flatMap(kind -> folders.stream().map(folder -> inOrAt(folder.toAbsolutePath(), kind)))
        .filter(cache -> Files.isDirectory(cache.path()))
        .findFirst();
  }

  private static CacheFolder inOrAt(Path folder, Function<Path, CacheFolder> kind) {
    Path parent = folder.getParent();
    return parent != null && kind.apply(parent).path().equals(folder)
        ? kind.apply(parent)
        : kind.apply(folder);
  }

  /**
   * Connects to the cache in a folder. An embedded cache that no Spark process hosts is hosted
   * until the result is closed, with the pools in its folder and no limit on their sizes, so that
   * it loses nothing.
   */
  public static NodeCache open(CacheFolder folder) throws IOException {
    Posix.requireAvailable();
    if (folder.isOfService()) {
      return new SocketNodeCache(ServiceEndpoint.listeningIn(folder), null);
    }
    folder.prepare();
    List<PoolSpec> pools = new ArrayList<>();
    Medium medium = new Defaults().mediumOf(folder.path());
    try (DirectoryStream<Path> found = Files.newDirectoryStream(folder.path(), POOL_PREFIX + "*")) {
      for (Path pool : found) {
        String name = String.valueOf(pool.getFileName()).substring(POOL_PREFIX.length());
        pools.add(PoolSpec.plain(name, medium, folder.path(), Long.MAX_VALUE, 0));
      }
    }
    pools.sort(Comparator.comparing(PoolSpec::name));
    StorePolicy policy = StorePolicy.of(pools.toArray(new PoolSpec[0]));
    return new SocketNodeCache(new EmbeddedEndpoint(folder, policy), null);
  }
}
