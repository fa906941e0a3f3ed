package dev.larder.internal.integration.frontends;

import static dev.larder.internal.launch.SparkVersion.SPARK_4_1;
import static java.util.stream.Collectors.joining;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import dev.larder.internal.integration.process.Exit;
import dev.larder.internal.integration.process.Loopback;
import dev.larder.internal.integration.process.PrivateNetwork;
import dev.larder.internal.integration.process.Release;
import dev.larder.internal.integration.process.SparkHome;
import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.launch.WorkFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.After;
import org.junit.AfterClass;
import org.junit.Before;
import org.junit.BeforeClass;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/**
 * The unpacked release under each front end of a real Spark distribution. Each gives stock Spark's
 * rows, and its event log shows that the cache and an index served them.
 *
 * <p>Without {@code -Plong}, Spark 3.5 runs only {@code spark-submit}, and some front ends run in
 * local mode. With it, all have an executor in a process of its own.
 */
@RunWith(Parameterized.class)
public class FrontEndsIT {
  private static final boolean IS_LONG = Boolean.getBoolean("larder.long");
  private static final String CLUSTER = "local-cluster[1,2,1024]";
  private static final String PLUGIN = "spark.plugins=dev.larder.spark.LarderPlugin";

  private static WorkFolder shared;
  private static Release release;
  private static Workload workload;

  @Parameterized.Parameter public SparkVersion line;

  private WorkFolder scratch;
  private SparkHome spark;
  private Path events;
  private Path statements;

  @Parameterized.Parameters(name = "{0}")
  public static SparkVersion[] lines() {
    return SparkVersion.values();
  }

  @BeforeClass
  public static void unpack() throws Exception {
    shared = new WorkFolder();
    release = Release.unpackIn(shared.folder("opt"));
  }

  @AfterClass
  public static void deleteTheRelease() {
    shared.close();
  }

  @Before
  public void install() throws Exception {
    scratch = new WorkFolder();
    spark = SparkHome.of(line, scratch);
    if (workload == null) {
      workload = Workload.prepare(SparkHome.of(line, scratch), shared.folder("data"));
    }
    events = scratch.folder("events");
    statements = workload.script(spark.path(), "parquet");
    Files.writeString(
        defaults(),
        """
        spark.master %s
        spark.ui.enabled false
        spark.sql.shuffle.partitions 2
        spark.eventLog.enabled true
        spark.eventLog.dir %s
        spark.eventLog.compress false
        spark.eventLog.rolling.enabled false
        spark.driver.defaultJavaOptions -Djava.io.tmpdir=%s -Duser.home=%3$s
        spark.hadoop.hive.exec.scratchdir %3$s/hive
        spark.larder.cache.dir %s
        spark.larder.index.directory %s
        """
            .formatted(
                IS_LONG ? CLUSTER : "local[2]",
                events.toUri(),
                scratch.folder("tmp"),
                scratch.folder("cache"),
                scratch.folder("indexes")));
  }

  @After
  public void stopEverything() {
    scratch.close();
  }

  /** The other line's jar is also named before the glob, so that it is first on both lines. */
  @Test
  public void sparkSubmitWithAllTheJars() throws Exception {
    ProcessBuilder submit =
        command(
            "spark-submit",
            "--master",
            CLUSTER,
            "--jars",
            release.otherPlugin(line) + "," + release.home() + "/jars/*.jar",
            "--conf",
            PLUGIN,
            Workload.application(spark.path()),
            workload.script(spark.path(), "oap"));
    assertServed(Exit.of(submit).success());
  }

  @Test
  public void pyspark() throws Exception {
    assumeWanted();
    String typed =
        """
        for statement in open('%s'):
            for row in spark.sql(statement.rstrip(';\\n')).collect(): print(row[0])

        print('filled', spark._jvm.dev.larder.spark.LarderPlugin.awaitFills(30000))
        spark.stop()
        """;
    ProcessBuilder shell = withLarder("pyspark");
    // Without a terminal, Python would not run the shell's start-up file.
    shell.environment().put("PYSPARK_DRIVER_PYTHON_OPTS", "-i");
    String output = type(typed.formatted(statements), shell);
    assertServed(output);
    assertTrue(output, output.contains("filled True"));
  }

  @Test
  public void sparkSql() throws Exception {
    assumeWanted();
    assertServed(Exit.of(withLarder("spark-sql", "-f", statements)).success());
  }

  @Test
  public void sparkShell() throws Exception {
    assumeWanted();
    assertServed(type(inScala(), withLarder("spark-shell")));
  }

  @Test
  public void theShellOfSparkHpc() throws Exception {
    assumeWanted();
    ProcessBuilder shell = command(release.home() + "/bin/spark-hpc.sh", "--shell");
    shell.environment().put("HOME", scratch.folder("home").toString());
    shell.environment().put("SPARKHPC_LOCAL_DIR", scratch.folder("local").toString());
    assertServed(type(inScala(), shell));
    assertEquals("Spark hosted a cache itself", 0, scratch.folder("cache").toFile().list().length);
    assertEquals(List.of(), List.of(scratch.folder("local").toFile().list()));
  }

  /** This is the command that {@code start-thriftserver.sh} runs, which a Python package lacks. */
  @Test
  public void theThriftServerWithBeeline() throws Exception {
    assumeWanted();
    int port = Loopback.freePort();
    Process server =
        spark.start(
            "Starting ThriftBinaryCLIService on port",
            withLarder(
                "spark-submit",
                "--class",
                "org.apache.spark.sql.hive.thriftserver.HiveThriftServer2",
                "spark-internal",
                "--hiveconf",
                "hive.server2.thrift.bind.host=127.0.0.1",
                "--hiveconf",
                "hive.server2.thrift.port=" + port));
    ProcessBuilder beeline =
        command(
            "beeline",
            "-u",
            "jdbc:hive2://127.0.0.1:" + port,
            "-n",
            System.getProperty("user.name"),
            "-f",
            statements);
    beeline.environment().put("SPARK_BEELINE_OPTS", "-Duser.home=" + scratch.folder("home"));
    String output = Exit.of(beeline).success();
    stop(server);
    assertServed(output);
  }

  /** Connect gives each session a class loader of its own, which only a real executor shows. */
  @Test
  public void sparkConnect() throws Exception {
    assumeWanted();
    if (line == SPARK_4_1) {
      assertServed(throughConnect(withLarder("spark-submit")).success());
    } else {
      spark.with(release.plugin(line));
      assertServed(throughConnect(command("spark-submit", "--conf", PLUGIN)).success());
    }
  }

  @Test
  public void connectQueriesRunWithoutLarderWhereSparkHidesItsJar() throws Exception {
    assumeTrue("needs -Plong", IS_LONG);
    try (Stream<Path> jars = Files.list(spark.path().resolve("jars"))) {
      assumeTrue(
          "only Spark before 3.5.6 hides it",
          jars.anyMatch(jar -> jar.toString().matches(".*spark-core_.*-3\\.5\\.[0-5]\\.jar")));
    }
    Exit exit = throughConnect(withLarder("spark-submit"));
    assertEquals(exit.output(), workload.stockRows().subList(0, 3), Workload.rowsIn(exit.output()));
    assertTrue(exit.output(), exit.output().contains("Put Larder's jar in Spark's jars/ folder"));
    assertEquals(0, EventLog.in(events).total("Larder misses"));
  }

  /** The steps of {@code docs/migrating-from-oap.md}, from the settings that OAP asks for. */
  @Test
  public void anOapInstallationWorksOnceTheDoctorIsContent() throws Exception {
    assumeTrue("needs -Plong", IS_LONG);
    spark.with(release.plugin(line));
    String kept =
        Files.readString(defaults()) + "spark.sql.extensions org.apache.spark.sql.OapExtensions\n";
    Files.writeString(
        defaults(),
        kept
            + """
            spark.files %s/oap-cache-0.9.0.jar
            spark.driver.extraClassPath %1$s/oap-cache-0.9.0.jar
            spark.executor.extraClassPath ./oap-cache-0.9.0.jar
            """
                .formatted(scratch.folder("oap")));
    ProcessBuilder doctor =
        command(release.home() + "/bin/larder", "doctor", "--dir", scratch.folder("cache"));
    Exit before = Exit.of(doctor);
    assertEquals(before.output(), 1, before.status());
    assertTrue(before.output(), before.output().contains("spark.files names"));

    Files.writeString(defaults(), kept);
    Exit.of(doctor).success();
    assertServed(
        Exit.of(command("spark-sql", "-f", workload.script(spark.path(), "oap"))).success());
  }

  @Test
  public void theHistoryServerShowsTheTabWithBothJars() throws Exception {
    assumeTrue("needs -Plong", IS_LONG);
    sparkSubmitWithAllTheJars();
    int port = Loopback.freePort();
    Files.writeString(
        defaults(),
        "spark.history.fs.logDirectory %s\nspark.history.ui.port %d\n"
            .formatted(events.toUri(), port),
        StandardOpenOption.APPEND);
    ProcessBuilder server = command("spark-class", "org.apache.spark.deploy.history.HistoryServer");
    server
        .environment()
        .put("SPARK_DAEMON_CLASSPATH", release.otherPlugin(line) + ":" + release.plugin(line));
    spark.start("Finished parsing", server);
    String application =
        EventLog.in(events).named("SparkListenerApplicationStart").get(0).path("App ID").asText();
    String tab = "http://127.0.0.1:" + port + "/history/" + application + "/larder/";
    // The first request loads the application, and is answered with a redirect to itself.
    Loopback.get(tab);
    String page = Loopback.get(tab).body();
    assertTrue(page, page.contains("larder-tables") && page.contains(workload.data() + "/sales"));
  }

  /** Starts Spark Connect's server with a {@code spark-submit}, and runs a client against it. */
  private Exit throughConnect(ProcessBuilder submit) throws Exception {
    assumeTrue(
        spark.python() + " needs the packages of Spark Connect's client",
        Exit.of(new ProcessBuilder(spark.python(), "-c", "import grpc_status, pandas, pyarrow"))
                .status()
            == 0);
    UnaryOperator<ProcessBuilder> network = UnaryOperator.identity();
    if (line != SPARK_4_1) {
      assumeTrue(
          "Spark 3.5's server listens on every address, so it needs a network namespace, and root",
          PrivateNetwork.isAvailable());
      network = new PrivateNetwork(scratch)::enter;
      spark.with(
          Checkout.current().home().resolve("integration-tests/target/spark-connect_2.12.jar"));
    }
    int port = Loopback.freePort();
    submit
        .command()
        .addAll(
            List.of(
                "--master=" + CLUSTER,
                "--conf=spark.connect.grpc.binding.address=127.0.0.1",
                "--conf=spark.connect.grpc.binding.port=" + port,
                "--class=org.apache.spark.sql.connect.service.SparkConnectServer",
                "spark-internal"));
    Process server = spark.start("Spark Connect server started", network.apply(submit));
    ProcessBuilder client =
        new ProcessBuilder(
            spark.python(),
            Workload.application(spark.path()).toString(),
            statements.toString(),
            "sc://127.0.0.1:" + port);
    client.environment().put("PYTHONPATH", pythonPath());
    client.environment().keySet().removeIf(key -> key.matches("(?i).*_proxy"));
    Exit exit = Exit.of(network.apply(client));
    stop(server);
    return exit;
  }

  private void assertServed(String output) throws IOException {
    assertEquals(output, workload.stockRows(), Workload.rowsIn(output));
    assertFalse(output, output.matches("(?s).*(Larder is off|\\bat dev\\.larder\\.).*"));
    EventLog log = EventLog.in(events);
    assertTrue("the first query missed nothing", log.total("Larder misses") > 0);
    assertFalse(log.named("dev.larder.spark.internal.ui.ScanEvent").isEmpty());
    EventLog warm = log.from(Workload.WARM);
    assertTrue("the warm queries hit nothing", warm.total("Larder hits") > 0);
    assertTrue("no index was used", warm.total("splits looked up in indexes") > 0);
    for (String metric :
        List.of("Larder misses", "bytes read from the source", "reads that Larder left to Spark")) {
      assertEquals(metric, 0, warm.total(metric));
    }
  }

  private void assumeWanted() {
    assumeTrue("on Spark 3.5 it needs -Plong", IS_LONG || line == SPARK_4_1);
  }

  /** A command with the two options that the manual gives. */
  private ProcessBuilder withLarder(String script, Object... arguments) throws IOException {
    ProcessBuilder command = command(script, arguments);
    command
        .command()
        .addAll(1, List.of("--jars", release.plugin(line).toString(), "--conf", PLUGIN));
    return command;
  }

  private ProcessBuilder command(String script, Object... arguments) throws IOException {
    ProcessBuilder command = spark.command(script, arguments);
    command.environment().put("PYSPARK_PYTHON", spark.python());
    return command;
  }

  private String inScala() {
    return """
        scala.io.Source.fromFile("%s").getLines().foreach(sql => spark.sql(sql).collect().foreach(row => println(row(0))))
        :quit
        """
        .formatted(statements);
  }

  private String type(String text, ProcessBuilder shell) throws Exception {
    Path input = Files.writeString(spark.path().resolve("typed.txt"), text);
    return Exit.of(shell.redirectInput(input.toFile())).success();
  }

  private Path defaults() {
    return spark.path().resolve("conf/spark-defaults.conf");
  }

  /** The distribution's own Python libraries. */
  private String pythonPath() throws IOException {
    try (Stream<Path> files = Files.list(spark.path().resolve("python/lib"))) {
      return files.map(Path::toString).filter(name -> name.endsWith(".zip")).collect(joining(":"));
    }
  }

  /** Stops a server as its script would, which completes the event log. */
  private static void stop(Process server) throws InterruptedException {
    server.destroy();
    assertTrue("the server does not stop", server.waitFor(2, TimeUnit.MINUTES));
  }
}
