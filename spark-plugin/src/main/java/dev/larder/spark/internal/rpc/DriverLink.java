package dev.larder.spark.internal.rpc;

import org.apache.spark.SparkEnv;
import org.apache.spark.rpc.RpcEndpointRef;
import org.apache.spark.util.RpcUtils;
import org.jspecify.annotations.Nullable;

/** An executor's connection to the driver's endpoint, which it finds by name when first needed. */
public final class DriverLink {
  private final SparkEnv env;
  private volatile @Nullable RpcEndpointRef driver;

  public DriverLink(SparkEnv env) {
    this.env = env;
  }

  /** Sends a message without waiting for a reply. */
  public void tell(Message message) {
    Endpoints.tell(driver(), message);
  }

  /** Like {@link #tell}, but drops the message rather than wait to find the driver. */
  public void tellIfConnected(Message message) {
    if (driver != null) {
      tell(message);
    }
  }

  /** Sends a message, and waits for the driver's reply. */
  public Object ask(Message message) {
    return Endpoints.ask(driver(), message);
  }

  private RpcEndpointRef driver() {
    RpcEndpointRef known = driver;
    if (known == null) {
      known = RpcUtils.makeDriverRef(Endpoints.DRIVER, env.conf(), env.rpcEnv());
      driver = known;
    }
    return known;
  }
}
