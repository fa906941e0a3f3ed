package dev.larder.yarn;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import org.apache.hadoop.yarn.server.api.ApplicationInitializationContext;
import org.apache.hadoop.yarn.server.api.ApplicationTerminationContext;
import org.apache.hadoop.yarn.server.api.AuxiliaryService;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stands in where Java is too old for the cache, and tells the log and each container why. */
final class UnsupportedAuxService extends AuxiliaryService {
  private static final Logger LOG = LoggerFactory.getLogger("dev.larder.yarn.LarderAuxService");

  private final String reason;

  UnsupportedAuxService(String name, String reason) {
    super(name);
    this.reason = reason;
  }

  @Override
  protected void serviceStart() {
    LOG.error("Larder's cache did not start, and the NodeManager runs without it: {}", reason);
  }

  /** What {@code ServiceMetadata.failed} would write, if this Java could load it. */
  @Override
  public ByteBuffer getMetaData() {
    return ByteBuffer.wrap(("larder=1\nfailure=" + reason + "\n").getBytes(UTF_8));
  }

  @Override
  public void initializeApplication(ApplicationInitializationContext context) {
    // There is no cache to tell.
  }

  @Override
  public void stopApplication(ApplicationTerminationContext context) {
    // There is no cache to tell.
  }
}
