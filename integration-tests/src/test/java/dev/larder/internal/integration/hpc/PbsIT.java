package dev.larder.internal.integration.hpc;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import dev.larder.internal.integration.console.Console;
import dev.larder.internal.integration.process.Exit;
import dev.larder.internal.integration.process.Loopback;
import dev.larder.internal.integration.process.SparkHome;
import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.launch.WorkFolder;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.After;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/** Jobs through a real qsub and mpirun, and the launcher outside PBS. */
public class PbsIT {
  private static final Path BIN = Checkout.current().home().resolve("bin");
  private static final String HOSTILE = "a 'b' \"$(c)\" `d` * ; \\ --conf\n#PBS -l x";

  private static WorkFolder scratch;
  private static Slurm slurm;
  private static Path work;
  private static Path local;

  @BeforeClass
  public static void startTheCluster() throws Exception {
    assumeTrue("needs root, Slurm with its Torque commands, and Open MPI", Slurm.isAvailable());
    scratch = new WorkFolder();
    SparkHome spark = SparkHome.of(SparkVersion.SPARK_4_1, scratch);
    slurm = new Slurm(scratch);
    work = scratch.folder("my work");
    local = scratch.folder("local");
    Files.writeString(
        work.resolve("set-env.sh"),
        """
        SPARKHPC_LOCAL_DIR=%s
        SPARKHPC_CACHE_DIR=%s
        SPARKHPC_JAVA_CLASSPATH=%s
        SPARKHPC_JAVA_OPTS=-Dwho=both
        SPARKHPC_EXECUTOR_OPTS=-Dwho=executor
        """
            .formatted(local, scratch.folder("cache"), Checkout.current().workloadJar()));
    Files.writeString(
        work.resolve("load_spark.sh"),
        "export SPARK_HOME=" + spark.path() + " SPARK_LOCAL_IP=127.0.0.1\n");
    Files.writeString(work.resolve("words.txt"), "to be or not to be\n");
    Console.jar(work.resolve("app.jar"), JobMain.class);
  }

  @AfterClass
  public static void stop() {
    if (scratch != null) {
      scratch.close();
    }
  }

  @After
  public void nothingIsLeft() throws Exception {
    assertEquals(List.of(), List.of(local.toFile().list()));
    assertEquals(
        List.of(),
        ProcessHandle.allProcesses()
            .map(PbsIT::environmentOf)
            .filter(text -> text.contains("SPARKHPC_HOME=" + work))
            .toList());
  }

  @Test
  public void twoJobsRunSideBySideAndALaterOneReadsWarm() throws Exception {
    String hanging = submit("-o", "hang.log", "app.jar", "hang");
    String first = submit("app.jar", "0", "./words.txt", "./numbers", HOSTILE, "");
    assertEnds(first, "COMPLETED 0");
    String cold = output("JobMain.oe");
    for (String line :
        List.of(
            "arguments " + List.of("0", work + "/words.txt", work + "/numbers", HOSTILE, ""),
            "master spark://127.0.0.1:",
            "authenticate true",
            "executor [executor prefer:0], driver both",
            "words [[be,2], [not,1], [or,1], [to,2]]",
            "sum [[4999950000]], hits 0, misses 1")) {
      assertTrue(line + " in " + cold, cold.contains(line));
    }
    for (int i = 0; i < 600 && !output("hang.log").contains("driver both"); i++) {
      Thread.sleep(200);
    }
    String secret = "(?s).*\nsecret (\\S+).*";
    assertTrue(output("hang.log"), output("hang.log").matches(secret));
    assertNotEquals(cold.replaceFirst(secret, "$1"), output("hang.log").replaceFirst(secret, "$1"));
    Exit.of(slurm.command("qdel", hanging)).success();
    assertTrue(slurm.await(hanging).startsWith("CANCELLED"));
    nothingIsLeft();

    String second = submit("app.jar", "3", "./words.txt", "./numbers");
    assertEnds(second, "FAILED 3");
    assertTrue(
        output("JobMain.oe"),
        output("JobMain.oe").contains("sum [[4999950000]], hits 1, misses 0"));
  }

  @Test
  public void theWallTimeEndsEverything() throws Exception {
    assumeTrue("Slurm's shortest wall time is a minute", Boolean.getBoolean("larder.long"));
    String job = submit("--walltime", "1:00", "-o", "late.log", "app.jar", "hang");
    assertTrue(slurm.await(job).startsWith("TIMEOUT"));
    assertTrue(output("late.log"), output("late.log").contains("driver both"));
  }

  @Test
  public void outsidePbsTheShellGetsTheClusterAndTheInputAndAKilledLauncherLeavesNothing()
      throws Exception {
    Path log = Files.writeString(work.resolve("log4j2.properties"), "");
    Path output = work.resolve("shell.log");
    Process launcher =
        scratch.start(
            command(
                    "spark-hpc.sh",
                    "--spark-hpc-log=launcher.log",
                    "--log4j-configuration=log4j2.properties",
                    "--driver-java-options=-Duser.home=" + local.getParent(),
                    "--shell")
                .redirectErrorStream(true)
                .redirectOutput(output.toFile()));
    launcher
        .outputWriter()
        .append("sc.getConf.getAll.foreach(println); println(\"typed \" + (1 + 1))\n")
        .flush();
    Loopback.awaitLine(launcher, output, "typed 2");
    for (String words :
        List.of(
            "(spark.master,spark://127.0.0.1:",
            "(spark.plugins,dev.larder.spark.LarderPlugin",
            "configurationFile=" + log)) {
      assertTrue(output("shell.log"), output("shell.log").contains(words));
    }
    assertTrue(output("launcher.log"), output("launcher.log").contains("bound to NUMA node 0"));
    launcher.destroyForcibly();
    for (int i = 0; i < 100 && local.toFile().list().length > 0; i++) {
      Thread.sleep(200);
    }
    Thread.sleep(1000);
  }

  private static void assertEnds(String job, String expected) throws Exception {
    String state = slurm.await(job);
    assertEquals(output("JobMain.oe"), expected, state);
  }

  private static String submit(String... arguments) throws Exception {
    ProcessBuilder command =
        command(
            "sparkhpc-submit",
            "--class",
            JobMain.class.getName(),
            "--walltime",
            "10:00",
            "--conf",
            "spark.sql.shuffle.partitions=1");
    command.command().addAll(List.of(arguments));
    return Exit.of(command).success().strip();
  }

  private static ProcessBuilder command(String name, String... arguments) {
    ProcessBuilder command = slurm.command(BIN.resolve(name)).directory(work.toFile());
    command.command().addAll(List.of(arguments));
    command.environment().putAll(Map.of("SPARKHPC_HOME", work.toString(), "HOME", work.toString()));
    return command;
  }

  private static String output(String name) throws IOException {
    return Files.exists(work.resolve(name)) ? Files.readString(work.resolve(name)) : "";
  }

  private static String environmentOf(ProcessHandle process) {
    try {
      return process.info()
          + Files.readString(
              Path.of("/proc/" + process.pid() + "/environ"), StandardCharsets.ISO_8859_1);
    } catch (IOException gone) {
      return "";
    }
  }
}
