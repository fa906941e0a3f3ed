package dev.larder.internal.integration.hadoop;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.integration.console.Console;
import dev.larder.internal.integration.process.Exit;
import dev.larder.internal.integration.process.Loopback;
import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.CommonSparkConf;
import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.launch.WorkFolder;
import dev.larder.internal.launch.YarnSpark;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/**
 * A KDC, HDFS, a ResourceManager and one NodeManager, all on loopback and all asking for Kerberos.
 * The user {@code ops} is in {@code yarn.admin.acl}, and {@code portal} may act as other users.
 */
public final class SecuredCluster {
  /** A connection is authenticated only when it is made, so executors drop idle ones this soon. */
  public static final long IDLE_MILLIS = 500;

  private final Checkout checkout = Checkout.current();
  private final WorkFolder scratch;
  private final Path folder;
  private final Process masters;
  private final StockNodeManager node;
  private int requests;

  public SecuredCluster(WorkFolder scratch) throws IOException, InterruptedException {
    this.scratch = scratch;
    folder = scratch.folder("masters");
    List<String> arguments =
        List.of(
            "-Dkerberos=true",
            "-DnodeManagers=0",
            "-DyarnSite=" + checkout.home().resolve("conf/yarn-site.xml.template"),
            "-DserviceJar=" + checkout.yarnServiceJar(),
            "dev.larder.internal.minicluster.ClusterMain");
    masters =
        scratch.start(
            Jvms.java(Jvms.currentHome(), folder, checkout.clusterClassPath(), arguments)
                .redirectErrorStream(true)
                .redirectOutput(log().toFile()));
    // The cluster reads its input once it is ready.
    tokens("count", "alice");

    Configuration site = new Configuration(false);
    for (String name : List.of("core-site.xml", "yarn-site.xml")) {
      site.addResource(conf().resolve(name).toUri().toURL());
    }
    for (String server : List.of("", "scheduler.", "resource-tracker.", "webapp.")) {
      assertLoopback(site.get("yarn.resourcemanager." + server + "address"));
    }
    assertLoopback(site.get("fs.defaultFS"));
    node = new StockNodeManager(scratch, List.of(realmOption()));
    site.forEach(entry -> node.set(entry.getKey(), entry.getValue()));
    node.set(
            "hadoop.http.filter.initializers",
            site.get("hadoop.http.filter.initializers")
                + ",dev.larder.yarn.LarderFilterInitializer")
        .set("yarn.nodemanager.aux-services.larder.classpath", checkout.yarnServiceJar().toString())
        .set("yarn.acl.enable", "false")
        .set("yarn.admin.acl", "ops")
        .start();
  }

  private static void assertLoopback(String address) {
    assertTrue(address, address.matches("(hdfs://)?(localhost|127\\.0\\.0\\.1):[1-9]\\d*"));
  }

  public StockNodeManager node() {
    return node;
  }

  public Path keytab(String user) {
    return folder.resolve("realm/" + user + ".keytab");
  }

  /**
   * Applies {@code count}, {@code expire}, {@code renew}, {@code cancel} or {@code cancel-oldest}
   * to a user's HDFS delegation tokens, and returns how many there were.
   */
  public int tokens(String action, String user) throws IOException, InterruptedException {
    String id = "request-" + requests++;
    masters.getOutputStream().write((id + " " + action + " " + user + "\n").getBytes(UTF_8));
    masters.getOutputStream().flush();
    String end = " for " + id + ".";
    Loopback.awaitLine(masters, log(), end);
    String text = Files.readString(log());
    String before = text.substring(0, text.indexOf(end));
    return Integer.parseInt(before.substring(before.lastIndexOf(' ') + 1));
  }

  /** The lines of the NameNode's audit log so far. */
  public List<String> audit() throws IOException {
    return Files.readAllLines(folder.resolve("audit.log"));
  }

  /** Asks the NodeManager for a page, by SPNEGO. */
  public HttpResponse<String> get(String user, String path) throws Exception {
    return Spnego.get(krb5Conf(), user, keytab(user), node.url(path));
  }

  /** Runs {@code bin/larder} with a user's ticket, or with none. */
  public Exit larder(@Nullable String user, Object... arguments)
      throws IOException, InterruptedException {
    ProcessBuilder command = Exit.larder(arguments);
    command.environment().keySet().removeIf(key -> key.matches("(YARN_|HADOOP_|KRB5).*"));
    enterRealm(command, user);
    // This name counts only with simple authentication, so it must gain nothing here.
    command.environment().put("HADOOP_USER_NAME", "ops");
    return Exit.of(command);
  }

  /**
   * Runs spark-submit with a user's ticket, or with none. The options name the master, and may
   * override the settings.
   */
  public Console submit(SparkVersion line, @Nullable String user, String... options)
      throws IOException {
    List<Path> jars = checkout.sparkClassPath(line);
    List<String> arguments = new ArrayList<>(List.of("org.apache.spark.deploy.SparkSubmit"));
    sparkSettings(line, jars)
        .forEach((key, value) -> arguments.addAll(List.of("--conf", key + "=" + value)));
    arguments.addAll(List.of(options));
    List<Path> classPath = new ArrayList<>(List.of(conf()));
    classPath.addAll(jars);
    ProcessBuilder command =
        Jvms.java(Jvms.currentHome(), scratch.newFolder(null), classPath, arguments);
    enterRealm(command, user);
    command.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    command.environment().put("SPARK_LOCAL_HOSTNAME", "localhost");
    return new Console(scratch, command, node::containerLogs);
  }

  private Map<String, String> sparkSettings(SparkVersion line, List<Path> jars) throws IOException {
    Map<String, String> settings = new HashMap<>(CommonSparkConf.LARDER_ON);
    settings.putAll(YarnSpark.onALocalCluster(jars));
    settings.put(
        "spark.jars", checkout.pluginJar(line).toUri() + "," + checkout.workloadJar().toUri());
    settings.put(CommonSparkConf.CACHE_DIR, scratch.folder("embedded").toString());
    settings.put("spark.hadoop.ipc.client.connection.maxidletime", Long.toString(IDLE_MILLIS));
    settings.put("spark.driver.host", "localhost");
    settings.put("spark.driver.bindAddress", "127.0.0.1");
    settings.put("spark.ui.enabled", "false");
    settings.put("spark.log.level", "WARN");
    settings.put("spark.sql.shuffle.partitions", "2");
    settings.put("spark.task.maxFailures", "1");
    for (String prefix : List.of("spark.yarn.appMasterEnv.", "spark.executorEnv.")) {
      settings.put(prefix + "JAVA_TOOL_OPTIONS", toolOptions());
    }
    return settings;
  }

  private void enterRealm(ProcessBuilder command, @Nullable String user) {
    Map<String, String> environment = command.environment();
    environment.put("HADOOP_CONF_DIR", conf().toString());
    environment.put("JAVA_TOOL_OPTIONS", toolOptions());
    environment.put("KRB5_CONFIG", krb5Conf().toString());
    environment.put(
        "KRB5CCNAME",
        folder.resolve("realm/" + (user == null ? "no" : user) + ".tickets").toString());
  }

  private String toolOptions() {
    return (System.getenv().getOrDefault("JAVA_TOOL_OPTIONS", "") + " " + realmOption()).strip();
  }

  private String realmOption() {
    return "-Djava.security.krb5.conf=" + krb5Conf();
  }

  private Path krb5Conf() {
    return folder.resolve("realm/krb5.conf");
  }

  private Path conf() {
    return folder.resolve("conf");
  }

  private Path log() {
    return folder.resolve("server.log");
  }
}
