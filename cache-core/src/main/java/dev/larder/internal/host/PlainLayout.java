package dev.larder.internal.host;

import dev.larder.internal.settings.ByteSize;
import dev.larder.internal.store.config.Content;
import dev.larder.internal.store.config.PoolSpec;
import dev.larder.internal.store.config.Strategy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An embedded cache of one pool beside its socket, with defaults for what is not given. */
final class PlainLayout implements EmbeddedLayout {
  private static final Logger LOG = LoggerFactory.getLogger(PlainLayout.class);

  private final Defaults defaults;
  private final @Nullable Path dir;
  private final OptionalLong capacityBytes;

  PlainLayout(Defaults defaults, @Nullable Path dir, OptionalLong capacityBytes) {
    this.defaults = defaults;
    this.dir = dir;
    this.capacityBytes = capacityBytes;
  }

  @Override
  public Path parent() throws IOException {
    return dir != null ? dir : defaults.folder(capacityBytes);
  }

  @Override
  public List<PoolSpec> pools(CacheFolder folder) throws IOException {
    Path path = folder.path();
    long bytes =
        capacityBytes.isPresent()
            ? capacityBytes.getAsLong()
            : defaults.embeddedCapacityBytes(path);
    if (bytes > 0 && defaults.takesContainersMemory(path)) {
      LOG.warn(
          "Larder's cache in {} is in memory, so up to {} may count against this container's"
              + " limit. Check that spark.executor.memoryOverhead has room for it",
          path,
          ByteSize.format(bytes));
    }
    // Preparing the folder at each check refuses one that another user has swapped in.
    return List.of(
        new PoolSpec(
            "main",
            defaults.mediumOf(path),
            path,
            OptionalInt.empty(),
            bytes,
            defaults.embeddedReserveBytes(path),
            Strategy.EVICT,
            Content.ALL,
            folder::prepare));
  }

  @Override
  public List<Path> formerParents() {
    return dir == null ? CacheFinder.usualParents() : List.of();
  }
}
