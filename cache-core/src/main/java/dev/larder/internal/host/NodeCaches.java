package dev.larder.internal.host;

import dev.larder.internal.client.Endpoint;
import dev.larder.internal.client.NoCache;
import dev.larder.internal.client.NodeCache;
import dev.larder.internal.client.SocketNodeCache;
import dev.larder.internal.posix.Posix;
import dev.larder.internal.store.config.StorePolicy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the cache of the node that this process runs on. */
public final class NodeCaches {
  /** The variable in which YARN gives each container the service's metadata. */
  public static final String SERVICE_ENV = "NM_AUX_SERVICE_larder";

  /** Where {@code larder serve} runs and Spark looks for it, unless they are told otherwise. */
  public static final Path SERVICE_DIR = Path.of("/var/cache/larder");

  private static final Logger LOG = LoggerFactory.getLogger(NodeCaches.class);

  private NodeCaches() {}

  /** Connects with lasting entries, and with one plain pool if the cache is embedded. */
  public static NodeCache connect(
      @Nullable String serviceMetadataBase64, @Nullable Path dir, OptionalLong capacityBytes) {
    return connect(serviceMetadataBase64, null, EmbeddedLayout.plain(dir, capacityBytes), null);
  }

  /**
   * Connects to the node service, or else to the user's embedded cache, which this process hosts
   * until it closes the result if no other does. Never throws: where there can be no cache, it logs
   * why and returns one that always misses.
   *
   * @param serviceMetadataBase64 the value of {@link #SERVICE_ENV}
   * @param serviceDir where {@code larder serve} may be running, if YARN names no service
   * @param transientApplication if not null, the application whose end removes this process's fills
   */
  public static NodeCache connect(
      @Nullable String serviceMetadataBase64,
      @Nullable Path serviceDir,
      EmbeddedLayout layout,
      @Nullable String transientApplication) {
    try {
      Posix.requireAvailable();
      return new SocketNodeCache(
          locate(serviceMetadataBase64, serviceDir, layout), transientApplication);
    } catch (IOException | RuntimeException | LinkageError e) {
      LOG.warn("Larder has no cache, so scans read their sources: {}", e.toString());
      return new NoCache();
    }
  }

  private static Endpoint locate(
      @Nullable String metadata, @Nullable Path serviceDir, EmbeddedLayout layout)
      throws IOException {
    boolean underYarn = metadata != null && !metadata.isBlank();
    CacheFolder served = underYarn || serviceDir == null ? null : CacheFolder.ofService(serviceDir);
    boolean hasFolder = served != null && Files.isDirectory(served.path());
    try {
      Endpoint service =
          served != null && hasFolder
              ? ServiceEndpoint.listeningIn(served)
              : ServiceMetadata.endpoint(metadata);
      LOG.info("Larder uses {}", service);
      return service;
    } catch (IOException noService) {
      CacheFolder folder = CacheFolder.ofUser(layout.parent());
      folder.prepare();
      Duration timeToLive = layout.timeToLive();
      Endpoint embedded =
          new EmbeddedEndpoint(
              folder,
              new StorePolicy(layout.pools(folder), timeToLive, user -> Long.MAX_VALUE),
              () -> AbandonedCaches.sweepInBackground(layout.formerParents(), timeToLive));
      if (underYarn || hasFolder) {
        LOG.warn("Larder uses {}, as {}", embedded, noService.getMessage());
      } else {
        LOG.info("Larder uses {}, as {}", embedded, noService.getMessage());
      }
      return embedded;
    }
  }
}
