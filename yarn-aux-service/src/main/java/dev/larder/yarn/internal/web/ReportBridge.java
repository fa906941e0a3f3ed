package dev.larder.yarn.internal.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.larder.internal.client.CacheControl.Evicted;
import dev.larder.internal.client.EvictionRequest;
import dev.larder.internal.client.NodeCache;
import dev.larder.internal.host.CacheFinder;
import dev.larder.internal.host.CacheFolder;
import dev.larder.internal.status.Viewer;
import dev.larder.internal.store.config.Owner;
import dev.larder.yarn.internal.ServiceSettings;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import javax.management.ReflectionException;
import javax.management.StandardMBean;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Joins the service to its web routes by JMX, as their class loaders may differ. */
public final class ReportBridge implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ReportBridge.class);
  private static final String NAME = "dev.larder:type=Reports,node=";
  private static final ObjectMapper JSON = new ObjectMapper();

  private @Nullable ObjectName registered;

  /** The report is an operation, because Hadoop's {@code /jmx} shows attributes to anyone. */
  public interface ReportsMXBean {
    /** Returns the report as JSON. The user is empty for an anonymous viewer. */
    String report(String user, boolean isAdministrator);

    /** Carries out an {@link EvictionRequest} for a user. The request and the result are JSON. */
    String evict(String user, boolean isAdministrator, String request);
  }

  /** The service's side of the bridge. */
  private static final class Reports implements ReportsMXBean {
    private final Function<Viewer, JsonNode> reports;
    private final Supplier<CacheFolder> folder;

    Reports(Function<Viewer, JsonNode> reports, Supplier<CacheFolder> folder) {
      this.reports = reports;
      this.folder = folder;
    }

    @Override
    public String report(String user, boolean isAdministrator) {
      return reports.apply(new Viewer(ownerOf(user), isAdministrator)).toString();
    }

    /** Goes through the service's socket, so the server limits it as it does any other eviction. */
    @Override
    public String evict(String user, boolean isAdministrator, String request) {
      JsonNode state = reports.apply(new Viewer(null, false));
      if (state.has("failure")) {
        return state.toString();
      }
      try (NodeCache cache = CacheFinder.open(folder.get())) {
        EvictionRequest wanted = EvictionRequest.fromJson(JSON.readTree(request));
        Evicted evicted =
            isAdministrator ? wanted.run(cache.control()) : wanted.runFor(user, cache.control());
        return evicted.toJson().put("user", user).put("administrator", isAdministrator).toString();
      } catch (IOException | IllegalArgumentException e) {
        return failure(String.valueOf(e.getMessage())).toString();
      }
    }
  }

  /** Offers a service's reports and evictions until this is closed. */
  public ReportBridge(Configuration conf, Function<Viewer, JsonNode> reports) {
    try {
      // A copy, because YARN rewrites the local dirs when a disk fails.
      ServiceSettings settings = new ServiceSettings(new Configuration(conf));
      ReportsMXBean bean = new Reports(reports, () -> CacheFolder.ofService(settings.dir()));
      ObjectName name = nameOf(conf);
      server().registerMBean(new StandardMBean(bean, ReportsMXBean.class, true), name);
      registered = name;
    } catch (JMException | RuntimeException e) {
      LOG.warn("Larder's page will have nothing to show: {}", e.toString());
    }
  }

  /** The report for a service that is not running. */
  public static JsonNode failure(String reason) {
    return JsonNodeFactory.instance.objectNode().put("healthy", false).put("failure", reason);
  }

  static JsonNode fetch(Configuration conf, String user, boolean isAdministrator)
      throws IOException {
    return invoke(conf, "report", user, isAdministrator);
  }

  static JsonNode evict(
      Configuration conf, String user, boolean isAdministrator, EvictionRequest request)
      throws IOException {
    return invoke(conf, "evict", user, isAdministrator, request.toJson().toString());
  }

  private static JsonNode invoke(Configuration conf, String operation, Object... arguments)
      throws IOException {
    try {
      // YARN rewrites the local dirs when a disk fails. Only a test cluster has several services.
      Set<ObjectName> all = server().queryNames(new ObjectName(NAME + "*"), null);
      ObjectName name = all.size() == 1 ? all.iterator().next() : nameOf(conf);
      if (!all.contains(name)) {
        return failure("larder is not among yarn.nodemanager.aux-services");
      }
      String[] types =
          Stream.of(arguments)
              .map(argument -> argument instanceof Boolean ? "boolean" : String.class.getName())
              .toArray(String[]::new);
      return JSON.readTree((String) server().invoke(name, operation, arguments, types));
    } catch (ReflectionException noSuchOperation) {
      return failure(
          "The service's jar is older than the page's. Upgrade the one in"
              + " yarn.nodemanager.aux-services.larder.classpath");
    } catch (JMException e) {
      throw new IOException("Larder's service gave no answer", e);
    }
  }

  private static @Nullable Owner ownerOf(String user) {
    try {
      return user.isEmpty() ? null : Owner.ofUser(user);
    } catch (IllegalArgumentException tooLongToOwnAnything) {
      return null;
    }
  }

  private static ObjectName nameOf(Configuration conf) throws JMException {
    List<Path> localDirs = new ServiceSettings(conf).localDirs();
    return new ObjectName(NAME + Integer.toHexString(localDirs.hashCode()));
  }

  private static MBeanServer server() {
    return ManagementFactory.getPlatformMBeanServer();
  }

  @Override
  public void close() {
    try {
      if (registered != null) {
        server().unregisterMBean(registered);
      }
    } catch (JMException e) {
      LOG.debug("Larder's reports were gone already", e);
    }
    registered = null;
  }
}
