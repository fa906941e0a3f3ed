package dev.larder.internal.cli.operator;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.larder.internal.cli.operator.site.HadoopSite;
import dev.larder.internal.cli.terminal.Failures;
import dev.larder.internal.cli.terminal.Subcommand;
import dev.larder.internal.cli.terminal.UsageError;
import dev.larder.internal.host.CacheFolder;
import dev.larder.internal.host.NodeCaches;
import dev.larder.internal.posix.Posix;
import dev.larder.yarn.internal.NodeService;
import dev.larder.yarn.internal.ServiceSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

/** {@code larder serve}: runs the NodeManager's cache service as a process of its own. */
@Command(
    name = "serve",
    description =
        "Host this node's cache for all of its users, until stopped. For clusters without YARN.")
public final class ServeCommand extends Subcommand {
  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description =
          "The folder of the socket and the main pool. Default: /var/cache/larder. Spark needs any other in spark.larder.service.dir.")
  @Nullable Path dir;

  @Option(
      names = "--size",
      paramLabel = "SIZE",
      description =
          "The most that the main pool holds, such as 200g. Default: a tenth of the disk, up to 50g.")
  @Nullable String size;

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description = "Any of the service's settings, such as dram.size=32g or quota=100g.")
  Map<String, String> settings = new LinkedHashMap<>();

  @Option(
      names = "--conf",
      paramLabel = "FILE",
      description = "A file of such settings, written as in yarn-site.xml.")
  @Nullable Path file;

  @Option(names = "--json", description = "Print a line of JSON once the socket listens.")
  boolean json;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Posix.requireAvailable();
    Configuration conf = configuration();
    ServeChecks checks = new ServeChecks(conf, this::warn);
    checks.checkSettings(size != null);
    ServiceSettings all = new ServiceSettings(conf);
    NodeService service;
    try {
      checks.checkFolder(all.dir());
      DefaultMetricsSystem.initialize("Larder");
      service = NodeService.start(all, null);
    } catch (IllegalArgumentException e) {
      throw new UsageError(String.valueOf(e.getMessage()));
    }
    Runtime.getRuntime().addShutdownHook(new Thread(service::close, "larder-stop"));
    Path socket = CacheFolder.ofService(all.dir()).socket();
    out()
        .println(
            json
                ? JsonNodeFactory.instance
                    .objectNode()
                    .put("socket", socket.toString())
                    .put("pid", ProcessHandle.current().pid())
                    .toString()
                : "Larder serves at " + socket);
    new CountDownLatch(1).await();
    return ExitCode.OK;
  }

  private Configuration configuration() {
    CacheOptions.requireNotEmpty("--dir", dir);
    CacheOptions.requireNotEmpty("--conf", file);
    if (size != null && size.isBlank()) {
      throw new UsageError("--size is empty. Give a size such as 200g, or leave the option out.");
    }
    Configuration conf = new Configuration(false);
    if (file != null) {
      try {
        HadoopSite.addTo(conf, file);
      } catch (IOException e) {
        throw new UsageError("--conf: " + Failures.explain(e));
      }
      if (conf.getPropsWithPrefix(ServiceSettings.PREFIX).isEmpty()) {
        warn(
            file
                + " has none of Larder's settings. Their names start with "
                + ServiceSettings.PREFIX);
      }
    }
    settings.forEach(
        (name, value) ->
            conf.set(
                name.startsWith(ServiceSettings.PREFIX) ? name : ServiceSettings.PREFIX + name,
                value));
    if (size != null) {
      conf.set(ServiceSettings.SIZE.key(), size);
    }
    if (dir != null || conf.getTrimmed(ServiceSettings.DIR.key(), "").isEmpty()) {
      conf.set(
          ServiceSettings.DIR.key(),
          Objects.requireNonNullElse(dir, NodeCaches.SERVICE_DIR).toAbsolutePath().toString());
    }
    // The default reserve keeps the disk below the limit of YARN's health check. There is no such
    // check here, so this limit is chosen to make the reserve 5%.
    conf.setIfUnset(YarnConfiguration.NM_MAX_PER_DISK_UTILIZATION_PERCENTAGE, "97");
    return conf;
  }
}
