package dev.larder.spark.internal.host;

import dev.larder.spark.internal.shim.Scala;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.internal.plugin.PluginEndpoint;
import org.apache.spark.internal.plugin.PluginMessage;
import org.apache.spark.rpc.RpcEndpointRef;
import org.apache.spark.util.RpcUtils;
import org.jspecify.annotations.Nullable;

/**
 * An executor's line to Larder on the driver. It finds the endpoint by name, so that it works under
 * whichever class loader a task has. Messages hold only the JDK's classes, because Spark's RPC
 * threads may not be able to load a plugin's.
 */
public final class DriverLink {
  /** The name of the driver's endpoint. */
  public static final String DRIVER = "larder-driver";

  private static final String PLUGIN = "larder";

  private final SparkEnv env;
  private volatile @Nullable RpcEndpointRef driver;

  public DriverLink(SparkEnv env) {
    this.env = env;
  }

  /** Sends a message without waiting for a reply. */
  public void tell(Object message) {
    driver().send(new PluginMessage(PLUGIN, message));
  }

  /** Like {@link #tell}, but drops the message rather than wait to find the driver. */
  void tellIfConnected(Object message) {
    if (driver != null) {
      tell(message);
    }
  }

  /** Sends a message, and waits for the reply for as long as Spark's RPC does. */
  public Object ask(Object message) {
    return ask(driver(), message);
  }

  public static Object ask(RpcEndpointRef endpoint, Object message) {
    return endpoint.askSync(new PluginMessage(PLUGIN, message), Scala.classTag(Object.class));
  }

  /** Opens an endpoint, with a thread of its own. It needs no entry in {@code spark.plugins}. */
  public static RpcEndpointRef listen(
      SparkEnv env, String name, Function<Object, @Nullable Object> receiver) {
    DriverPlugin handler =
        new DriverPlugin() {
          @Override
          public @Nullable Object receive(Object message) {
            return receiver.apply(message);
          }
        };
    return env.rpcEnv()
        .setupEndpoint(name, new PluginEndpoint(Scala.map(Map.of(PLUGIN, handler)), env.rpcEnv()));
  }

  private RpcEndpointRef driver() {
    RpcEndpointRef known = driver;
    if (known == null) {
      known = RpcUtils.makeDriverRef(DRIVER, env.conf(), env.rpcEnv());
      driver = known;
    }
    return known;
  }
}
