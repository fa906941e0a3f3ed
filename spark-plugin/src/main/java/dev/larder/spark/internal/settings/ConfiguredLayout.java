package dev.larder.spark.internal.settings;

import dev.larder.internal.host.CacheFolder;
import dev.larder.internal.host.EmbeddedLayout;
import dev.larder.internal.settings.SettingValues;
import dev.larder.internal.store.config.Medium;
import dev.larder.internal.store.config.PoolSpec;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** An embedded cache's layout, with the time to live and the reserve that the settings give. */
public record ConfiguredLayout(EmbeddedLayout layout, SettingValues values)
    implements EmbeddedLayout {
  @Override
  public Path parent() throws IOException {
    return layout.parent();
  }

  /** Pools on persistent memory have a reserve of their own among OAP's settings. */
  @Override
  public List<PoolSpec> pools(CacheFolder folder) throws IOException {
    Optional<Long> reserve = values.find(SparkSettings.CACHE_RESERVE);
    return layout.pools(folder).stream()
        .map(
            pool ->
                pool.medium() == Medium.PMEM ? pool : reserve.map(pool::withReserve).orElse(pool))
        .toList();
  }

  @Override
  public Duration timeToLive() {
    return values.get(SparkSettings.TIME_TO_LIVE);
  }

  @Override
  public List<Path> formerParents() {
    return layout.formerParents();
  }
}
