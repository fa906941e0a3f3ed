package dev.larder.internal.integration.hadoop;

import dev.larder.internal.integration.process.Loopback;
import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.MiniCluster;
import dev.larder.internal.launch.WorkFolder;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;

/**
 * Hadoop's own main class for a NodeManager, on any Java, with the shipped {@code yarn-site.xml},
 * the page and recovery. Larder's jar comes after Hadoop's, whose JNA is therefore the first.
 */
public final class StockNodeManager {
  private static final String LOG4J =
      """
      log4j.rootLogger=INFO, console
      log4j.appender.console=org.apache.log4j.ConsoleAppender
      log4j.appender.console.layout=org.apache.log4j.PatternLayout
      log4j.appender.console.layout.ConversionPattern=%d{HH:mm:ss} %p %c{1}: %m%n
      """;

  private final WorkFolder scratch;
  private final Path folder;
  private final List<String> options;
  private final Map<String, String> settings = new HashMap<>();
  private Path javaHome = Jvms.currentHome();
  private Process process;

  /** A node for a cluster without Kerberos. It has yet to be started. */
  public StockNodeManager(WorkFolder scratch, MiniCluster cluster) throws IOException {
    this(scratch, List.of());
    for (String key : List.of("fs.defaultFS", "yarn.resourcemanager.resource-tracker.address")) {
      set(key, cluster.address(key));
    }
  }

  StockNodeManager(WorkFolder scratch, List<String> options) throws IOException {
    this.scratch = scratch;
    this.options = options;
    folder = Files.createTempDirectory(scratch.folder("nodes"), "node");
    set("hadoop.tmp.dir", folder.toString());
    set("yarn.resourcemanager.hostname", "localhost");
    set("yarn.nodemanager.hostname", "localhost");
    set("yarn.nodemanager.bind-host", "127.0.0.1");
    for (String server : List.of("", "localizer.", "webapp.", "collector-service.")) {
      set("yarn.nodemanager." + server + "address", "localhost:" + Loopback.freePort());
    }
    set("yarn.nodemanager.log-dirs", folder.resolve("logs").toString());
    set("yarn.nodemanager.recovery.enabled", "true");
    set("yarn.nodemanager.vmem-check-enabled", "false");
    set("yarn.nodemanager.disk-health-checker.max-disk-utilization-per-disk-percentage", "100");
    set("yarn.nodemanager.aux-services.larder.classpath", "");
    set("yarn.nodemanager.larder.size", "1g");
    set("yarn.nodemanager.larder.reserve", "256m");
    set("hadoop.http.filter.initializers", "dev.larder.yarn.LarderFilterInitializer");
  }

  /** Changes a setting for the next start. */
  public StockNodeManager set(String key, String value) {
    settings.put(key, value);
    return this;
  }

  /** Chooses the Java for the next start. */
  public StockNodeManager on(Path javaHome) {
    this.javaHome = javaHome;
    return this;
  }

  /** Starts the process with a new log, and waits until the ResourceManager knows it. */
  public StockNodeManager start() throws IOException, InterruptedException {
    Checkout checkout = Checkout.current();
    Path conf = Files.createDirectories(folder.resolve("conf"));
    Files.writeString(conf.resolve("log4j.properties"), LOG4J);
    Configuration site = new Configuration(false);
    site.addResource(checkout.home().resolve("conf/yarn-site.xml.template").toUri().toURL());
    settings.forEach(site::set);
    for (String name : List.of("core-site.xml", "yarn-site.xml")) {
      try (OutputStream out = Files.newOutputStream(conf.resolve(name))) {
        site.writeXml(out);
      }
    }
    List<Path> classPath = new ArrayList<>(List.of(conf));
    classPath.addAll(checkout.clusterClassPath());
    classPath.add(checkout.yarnServiceJar());
    List<String> arguments = new ArrayList<>(options);
    arguments.add("org.apache.hadoop.yarn.server.nodemanager.NodeManager");
    Path log = folder.resolve("server.log");
    process =
        scratch.start(
            Jvms.java(javaHome, folder, classPath, arguments)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile()));
    await("Registered with ResourceManager");
    return this;
  }

  /** Kills the NodeManager as {@code kill -9} does. Its containers keep running. */
  public void kill() throws InterruptedException {
    process.destroyForcibly().waitFor();
  }

  /** Waits until the log has some text. */
  public void await(String text) throws IOException, InterruptedException {
    Loopback.awaitLine(process, folder.resolve("server.log"), text);
  }

  public String log() throws IOException {
    return Files.readString(folder.resolve("server.log"));
  }

  /** The error logs of all of its containers. */
  public String containerLogs() throws IOException {
    StringBuilder text = new StringBuilder();
    try (var files = Files.walk(folder.resolve("logs"))) {
      for (Path log : files.filter(file -> file.endsWith("stderr")).sorted().toList()) {
        text.append('\n').append(log).append(":\n").append(Files.readString(log));
      }
    }
    return text.toString();
  }

  /** The address of a page of its web server. */
  public String url(String path) {
    return "http://" + settings.get("yarn.nodemanager.webapp.address") + path;
  }
}
