package dev.larder.yarn;

import dev.larder.yarn.internal.hosting.CacheAuxService;
import java.nio.ByteBuffer;
import org.apache.hadoop.yarn.server.api.ApplicationInitializationContext;
import org.apache.hadoop.yarn.server.api.ApplicationTerminationContext;
import org.apache.hadoop.yarn.server.api.AuxiliaryService;
import org.apache.hadoop.yarn.server.api.ContainerInitializationContext;
import org.apache.hadoop.yarn.server.api.ContainerTerminationContext;

/**
 * Hosts the node's cache and NUMA placement in a NodeManager, and tells each container where. If
 * the cache cannot start, or Java is older than 11, the NodeManager runs on without it.
 */
public final class LarderAuxService extends AuxiliaryService {
  /** The service's name in {@code yarn.nodemanager.aux-services}. Executors look for no other. */
  public static final String NAME = "larder";

  private final AuxiliaryService service =
      JavaRequirement.isMet()
          ? CacheAuxService.named(NAME)
          : new UnsupportedAuxService(NAME, JavaRequirement.problem());

  public LarderAuxService() {
    super(NAME);
  }

  @Override
  protected void serviceStart() {
    service.setRecoveryPath(getRecoveryPath());
    service.init(getConfig());
    service.start();
  }

  @Override
  protected void serviceStop() {
    service.stop();
  }

  @Override
  public ByteBuffer getMetaData() {
    return service.getMetaData();
  }

  @Override
  public void initializeApplication(ApplicationInitializationContext context) {
    service.initializeApplication(context);
  }

  @Override
  public void initializeContainer(ContainerInitializationContext context) {
    service.initializeContainer(context);
  }

  @Override
  public void stopContainer(ContainerTerminationContext context) {
    service.stopContainer(context);
  }

  @Override
  public void stopApplication(ApplicationTerminationContext context) {
    service.stopApplication(context);
  }
}
