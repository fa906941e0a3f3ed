package dev.larder.internal.launch;

import dev.larder.internal.job.Job;
import dev.larder.internal.job.JobReport;
import dev.larder.internal.job.Json;
import dev.larder.internal.job.Refusal;
import dev.larder.internal.suite.DataSet;
import dev.larder.internal.suite.FormatSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Runs jobs on Spark in local mode, in a new JVM each time. */
public final class LocalSpark {
  private final Installation installation;
  private final WorkFolder workFolder;

  /** A Spark process's version, extra jars, JVM options and Spark settings. */
  public record Jvm(
      SparkVersion line, List<Path> jars, List<String> options, Map<String, String> settings) {}

  /** A job, and the folder for its files. */
  public record Application(Job job, Jvm jvm, Path folder, Consumer<String> progress) {}

  public LocalSpark(Installation installation, WorkFolder workFolder) {
    this.installation = installation;
    this.workFolder = workFolder;
  }

  /** Leaves {@code job.json}, {@code report.json} and {@code spark.log} in the folder. */
  public JobReport run(Job job, Jvm jvm, Path folder, Consumer<String> progress)
      throws IOException, InterruptedException {
    return runByTurns(List.of(new Application(job, jvm, folder, progress))).get(0);
  }

  /**
   * Runs several applications at once, one query of each in turn, so that changes in the machine's
   * speed affect all of them alike.
   */
  public List<JobReport> runByTurns(List<Application> applications)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of("dev.larder.internal.worker.WorkerMain", "."));
    if (applications.size() > 1) {
      command.add("turns");
    }
    Map<Application, Child> running = new LinkedHashMap<>();
    List<Application> left = new ArrayList<>(applications);
    while (!left.isEmpty()) {
      for (Application next : List.copyOf(left)) {
        Child child = running.get(next);
        if (child == null) {
          Json.write(next.folder.resolve("job.json"), next.job);
          child = start(next.jvm, next.folder, command);
          running.put(next, child);
        }
        if (!child.takeTurn(next.progress)) {
          Refusal.rethrow(next.folder);
          left.remove(next);
        }
      }
    }
    List<JobReport> reports = new ArrayList<>();
    for (Application application : applications) {
      reports.add(Json.read(application.folder.resolve("report.json"), JobReport.class));
    }
    return reports;
  }

  /**
   * Generates those of the tables that are not finished yet. Those of a table format are made from
   * the Parquet tables, which must be finished.
   */
  public void generate(
      DataSet data, List<String> tables, Map<String, String> settings, Consumer<String> progress)
      throws IOException, InterruptedException {
    if (tables.stream().allMatch(table -> isFinishedLocally(data, table))) {
      return;
    }
    List<String> command = new ArrayList<>();
    command.add("dev.larder.internal.datagen.GeneratorMain");
    command.add(data.suite().name());
    DataSet qualified = data.at(Locations.qualify(data.root()));
    command.addAll(
        List.of(qualified.root(), data.scaleText(), data.format().name(), data.deletedText()));
    command.addAll(tables);
    Map<String, String> all = new HashMap<>(settings);
    all.put("spark.master", "local[*]");
    int cores = Runtime.getRuntime().availableProcessors();
    all.putAll(FormatSettings.of(qualified, cores));
    List<Path> jars = new ArrayList<>(installation.generatorClassPath());
    jars.addAll(
        new FormatJars(installation, workFolder, progress)
            .of(data.format(), installation.usualLine()));
    // Each task buffers a row group of 128 MB, and more while it encodes it.
    int heapMegabytes = 1024 + 512 * cores;
    Jvm jvm =
        new Jvm(
            installation.usualLine(),
            jars,
            List.of("-Xmx" + heapMegabytes + "m", "-XX:+UseParallelGC"),
            all);
    runMain(jvm, "generator", command, progress);
  }

  /** Runs a main class of the benchmark's jar to its end, in a work folder of this name. */
  void runMain(Jvm jvm, String name, List<String> command, Consumer<String> progress)
      throws IOException, InterruptedException {
    Path folder = workFolder.folder(name);
    start(jvm, folder, command).finish(progress);
    Refusal.rethrow(folder);
  }

  /** Avoids starting a JVM for finished local tables. Remote tables are left to the generator. */
  private static boolean isFinishedLocally(DataSet data, String table) {
    return data.isLocal()
        && Files.exists(Path.of(data.table(table)))
        && !Files.exists(Path.of(data.unfinishedMarker(table)));
  }

  private Child start(Jvm jvm, Path folder, List<String> command) throws IOException {
    Refusal.forget(folder);
    Path temporary = workFolder.folder("tmp");
    Map<String, String> settings = CommonSparkConf.base(temporary);
    settings.put("spark.master", "local[2]");
    settings.putAll(jvm.settings());
    List<String> options = new ArrayList<>(List.of("-Djava.io.tmpdir=" + temporary));
    settings.forEach((key, value) -> options.add("-D" + key + "=" + value));
    options.addAll(jvm.options());

    // The extra jars come first, as the generator needs a newer Guava than Spark 3.5 has.
    List<Path> classPath = new ArrayList<>(jvm.jars());
    classPath.addAll(installation.sparkClassPath(jvm.line()));
    classPath.add(installation.workloadJar());
    // The data's URI may name the user's own cluster, which this folder describes.
    String hadoopConf = System.getenv("HADOOP_CONF_DIR");
    if (hadoopConf != null && !hadoopConf.isBlank()) {
      classPath.add(Path.of(hadoopConf).toAbsolutePath());
    }
    ProcessBuilder java = Child.java(folder, options, classPath, command);
    return Child.start("Spark", java, folder.resolve("spark.log"), workFolder);
  }
}
