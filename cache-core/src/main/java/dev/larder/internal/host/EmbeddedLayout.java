package dev.larder.internal.host;

import dev.larder.internal.store.config.PoolSpec;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Where an embedded cache lies, and the pools that it has while this process hosts it. */
public interface EmbeddedLayout {
  /** The folder in which the cache makes its subfolder, for its socket. */
  Path parent() throws IOException;

  List<PoolSpec> pools(CacheFolder folder) throws IOException;

  /** How long an entry may lie unused; zero for ever. */
  default Duration timeToLive() {
    return Defaults.TIME_TO_LIVE;
  }

  /** The folders in which other defaults may have left a cache of this user's behind. */
  default List<Path> formerParents() {
    return List.of();
  }

  /** One pool beside the socket. What is not given has the machine's default. */
  static EmbeddedLayout plain(@Nullable Path dir, OptionalLong capacityBytes) {
    return new PlainLayout(new Defaults(), dir, capacityBytes);
  }
}
