package dev.larder.internal.launch;

import dev.larder.internal.job.Job;
import dev.larder.internal.job.JobReport;
import dev.larder.internal.job.Json;
import dev.larder.internal.job.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Submits work to a {@link MiniCluster} through spark-submit, with one executor of two cores. */
public final class YarnSpark {
  private final Checkout checkout;
  private final WorkFolder workFolder;
  private final MiniCluster cluster;
  private final SparkVersion line;

  /** Where the driver runs. */
  public enum DeployMode {
    CLIENT,
    CLUSTER
  }

  public YarnSpark(
      Checkout checkout, WorkFolder workFolder, MiniCluster cluster, SparkVersion line) {
    this.checkout = checkout;
    this.workFolder = workFolder;
    this.cluster = cluster;
    this.line = line;
  }

  public JobReport runStock(Job job, DeployMode mode, Consumer<String> progress)
      throws IOException, InterruptedException {
    return submit(job, mode, Map.of(), progress);
  }

  /** Throws if a Spark process hosted a cache of its own, and so did not use the NodeManager's. */
  public JobReport runWithLarder(Job job, DeployMode mode, Consumer<String> progress)
      throws IOException, InterruptedException {
    Path fallback = workFolder.newFolder(null).resolve("embedded");
    Map<String, String> settings = new HashMap<>(CommonSparkConf.LARDER_ON);
    settings.put("spark.jars", staged(checkout.pluginJar(line)));
    settings.put(CommonSparkConf.CACHE_DIR, fallback.toString());
    JobReport report = submit(job, mode, settings, progress);
    if (Files.exists(fallback)) {
      throw new IOException(
          "Spark did not reach the NodeManager's service, and hosted a cache itself."
              + cluster.containerLogs());
    }
    return report;
  }

  private JobReport submit(
      Job job, DeployMode mode, Map<String, String> extra, Consumer<String> progress)
      throws IOException, InterruptedException {
    Path folder = workFolder.newFolder(null);
    Json.write(folder.resolve("job.json"), job);
    ProcessBuilder java =
        sparkSubmit(
            "dev.larder.internal.worker.WorkerMain", checkout.workloadJar(), folder, mode, extra);
    try {
      Child.start("spark-submit", java, folder.resolve("spark.log"), workFolder).finish(progress);
    } catch (IOException e) {
      throw new IOException(e.getMessage() + cluster.containerLogs(), e);
    }
    Refusal.rethrow(folder);
    return Json.read(folder.resolve("report.json"), JobReport.class);
  }

  /**
   * Submits another application with Larder on, as a user, and does not wait for it. Its argument
   * is the folder, which also gets its {@code spark.log}.
   */
  public Process start(
      String mainClass,
      Path jar,
      Path folder,
      DeployMode mode,
      String user,
      Map<String, String> extra)
      throws IOException {
    Map<String, String> settings = new HashMap<>(CommonSparkConf.LARDER_ON);
    settings.put(
        "spark.jars", staged(checkout.pluginJar(line)) + "," + staged(checkout.workloadJar()));
    settings.putAll(extra);
    ProcessBuilder java = sparkSubmit(mainClass, jar, folder, mode, settings);
    java.environment().put("HADOOP_USER_NAME", user);
    return workFolder.start(
        java.redirectErrorStream(true).redirectOutput(folder.resolve("spark.log").toFile()));
  }

  private ProcessBuilder sparkSubmit(
      String mainClass, Path jar, Path folder, DeployMode mode, Map<String, String> extra)
      throws IOException {
    Path conf = cluster.yarnClientConf();
    List<Path> classPath = new ArrayList<>(checkout.sparkClassPath(line));
    Map<String, String> settings = settings(classPath);
    settings.putAll(extra);
    classPath.add(0, conf);

    List<String> command = new ArrayList<>(List.of("org.apache.spark.deploy.SparkSubmit"));
    command.addAll(List.of("--master", "yarn"));
    command.addAll(List.of("--deploy-mode", mode.name().toLowerCase(Locale.ROOT)));
    command.addAll(List.of("--class", mainClass));
    settings.forEach((key, value) -> command.addAll(List.of("--conf", key + "=" + value)));
    command.addAll(List.of(staged(jar), folder.toString()));
    List<String> options = List.of("-Xmx2g", "-Djava.io.tmpdir=" + workFolder.folder("tmp"));
    ProcessBuilder java = Child.java(folder, options, classPath, command);
    java.environment().put("HADOOP_CONF_DIR", conf.toString());
    return java;
  }

  private Map<String, String> settings(List<Path> sparkJars) throws IOException {
    Map<String, String> settings = CommonSparkConf.base(workFolder.folder("tmp"));
    settings.putAll(onALocalCluster(sparkJars));
    settings.put("spark.executor.cores", "2");
    settings.put("spark.executor.memory", "2g");
    return settings;
  }

  /** The settings for one executor on a YARN cluster on this machine, with this Java and Spark. */
  public static Map<String, String> onALocalCluster(List<Path> sparkJars) {
    Map<String, String> settings = new LinkedHashMap<>(CommonSparkConf.COUNT_EVERY_BYTE);
    settings.put(
        "spark.yarn.jars",
        sparkJars.stream()
            .map(jar -> "local:" + jar.toUri().getRawPath())
            .collect(Collectors.joining(",")));
    settings.put("spark.yarn.populateHadoopClasspath", "false");
    settings.put("spark.yarn.maxAppAttempts", "1");
    settings.put("spark.yarn.report.interval", "200ms");
    settings.put("spark.executor.instances", "1");
    // A cluster that cannot start an executor should fail the run, not hang it.
    settings.put("spark.executor.maxNumFailures", "1");
    // Local children inherit this variable, but YARN's containers get only what is passed on.
    String toolOptions = System.getenv("JAVA_TOOL_OPTIONS");
    for (String prefix : List.of("spark.yarn.appMasterEnv.", "spark.executorEnv.")) {
      settings.put(prefix + "JAVA_HOME", System.getProperty("java.home"));
      settings.put(prefix + "SPARK_LOCAL_IP", "127.0.0.1");
      settings.put(prefix + "SPARK_LOCAL_HOSTNAME", "localhost");
      if (toolOptions != null) {
        settings.put(prefix + "JAVA_TOOL_OPTIONS", toolOptions);
      }
    }
    return settings;
  }

  /** Copies a jar, as spark-submit misreads some characters that a checkout's path may hold. */
  private String staged(Path jar) throws IOException {
    return Files.copy(jar, workFolder.newFolder(null).resolve(jar.getFileName())).toString();
  }
}
