package dev.larder.safety.iceberg;

import dev.larder.spark.testing.Hooks;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import net.bytebuddy.asm.Advice;
import org.apache.iceberg.rest.RESTCatalog;
import org.apache.thrift.transport.TServerSocket;
import org.apache.thrift.transport.TServerTransport;

/**
 * Iceberg's suites start a Hive metastore and a REST catalog, which would both listen on every
 * interface. The metastore is bound to loopback instead, and the REST catalog is never started.
 */
public final class CatalogServers {
  private CatalogServers() {}

  static void install() throws Exception {
    Hooks.install(
        OnAddress.class, TServerTransport.AbstractServerTransportArgs.class.getName(), "bindAddr");
    Hooks.install(
        "org.apache.iceberg.rest.RESTServerExtension",
        Map.of("beforeAll", OnRestStart.class, "client", OnRestClient.class));
    // The metastore makes its socket with this constructor.
    try (TServerSocket socket = new TServerSocket(0)) {
      InetAddress address = socket.getServerSocket().getInetAddress();
      if (!address.isLoopbackAddress()) {
        throw new AssertionError("The metastore would listen on " + address);
      }
    }
  }

  /** Suites ask the client for its address while they list their parameters. */
  public static final class AbsentRestCatalog extends RESTCatalog {
    @Override
    public Map<String, String> properties() {
      return Map.of("uri", "absent:");
    }
  }

  static final class OnAddress {
    @Advice.OnMethodEnter
    static void enter(@Advice.Argument(value = 0, readOnly = false) InetSocketAddress address) {
      address = new InetSocketAddress(InetAddress.getLoopbackAddress(), address.getPort());
    }
  }

  static final class OnRestStart {
    @Advice.OnMethodEnter(skipOn = Advice.OnNonDefaultValue.class)
    static boolean enter() {
      return true;
    }
  }

  static final class OnRestClient {
    @Advice.OnMethodExit
    static void exit(@Advice.Return(readOnly = false) RESTCatalog client) {
      client = new AbsentRestCatalog();
    }
  }
}
