package dev.larder.yarn.internal.hosting;

import dev.larder.internal.host.ServiceMetadata;
import dev.larder.internal.numa.Container;
import dev.larder.yarn.internal.NodeService;
import dev.larder.yarn.internal.ServiceSettings;
import dev.larder.yarn.internal.web.ReportBridge;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.apache.hadoop.yarn.api.records.ContainerId;
import org.apache.hadoop.yarn.api.records.Resource;
import org.apache.hadoop.yarn.server.api.ApplicationInitializationContext;
import org.apache.hadoop.yarn.server.api.ApplicationTerminationContext;
import org.apache.hadoop.yarn.server.api.AuxiliaryService;
import org.apache.hadoop.yarn.server.api.ContainerInitializationContext;
import org.apache.hadoop.yarn.server.api.ContainerTerminationContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns a NodeManager's calls into those of a {@link NodeService}. If the cache cannot start, the
 * NodeManager runs on without it.
 */
public final class CacheAuxService extends AuxiliaryService {
  /** Operators know the service by its public class, so the log bears that name. */
  private static final Logger LOG = LoggerFactory.getLogger("dev.larder.yarn.LarderAuxService");

  private volatile @Nullable NodeService service;
  private @Nullable ReportBridge reports;
  private volatile byte[] metadata = ServiceMetadata.failed("it has not been started");

  private CacheAuxService(String name) {
    super(name);
  }

  /** The result has Hadoop's type, so that verifying the caller does not load this class. */
  public static AuxiliaryService named(String name) {
    return new CacheAuxService(name);
  }

  @Override
  protected void serviceStart() {
    try {
      NodeService started = NodeService.start(new ServiceSettings(getConfig()), recoveryFolder());
      service = started;
      metadata = started.metadata();
      reports = new ReportBridge(getConfig(), started::report);
    } catch (IOException | RuntimeException | LinkageError e) {
      LOG.error("Larder's cache did not start, and the NodeManager runs without it", e);
      metadata = ServiceMetadata.failed(e.toString());
      reports = new ReportBridge(getConfig(), viewer -> ReportBridge.failure(e.toString()));
    }
  }

  private @Nullable Path recoveryFolder() {
    return getRecoveryPath() == null ? null : Path.of(getRecoveryPath().toUri().getPath());
  }

  @Override
  protected void serviceStop() {
    if (reports != null) {
      reports.close();
    }
    tell(NodeService::close);
  }

  /** Returns an array of the exact size, because YARN encodes the buffer's whole array. */
  @Override
  public ByteBuffer getMetaData() {
    return ByteBuffer.wrap(metadata.clone());
  }

  @Override
  public void initializeApplication(ApplicationInitializationContext context) {
    // Not called for Spark's applications, which are known by their containers.
  }

  @Override
  public void initializeContainer(ContainerInitializationContext context) {
    ContainerId id = context.getContainerId();
    Resource resource = context.getResource();
    Container container =
        new Container(
            id.toString(),
            id.getApplicationAttemptId().getApplicationId().toString(),
            resource.getMemorySize() << 20,
            resource.getVirtualCores());
    tell(started -> started.startContainer(container, context.getUser()));
  }

  @Override
  public void stopContainer(ContainerTerminationContext context) {
    tell(started -> started.stopContainer(context.getContainerId().toString()));
  }

  @Override
  public void stopApplication(ApplicationTerminationContext context) {
    tell(started -> started.stopApplication(context.getApplicationId().toString()));
  }

  private void tell(Consumer<NodeService> news) {
    NodeService started = service;
    if (started != null) {
      news.accept(started);
    }
  }
}
