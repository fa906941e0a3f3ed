package dev.larder.internal.bench;

import dev.larder.internal.launch.CometJar;
import dev.larder.internal.launch.CommonSparkConf;
import dev.larder.internal.launch.FormatJars;
import dev.larder.internal.launch.Installation;
import dev.larder.internal.launch.LocalS3;
import dev.larder.internal.launch.LocalSpark;
import dev.larder.internal.launch.Locations;
import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.launch.WorkFolder;
import dev.larder.internal.setup.Mode;
import dev.larder.internal.setup.Setup;
import dev.larder.internal.setup.Workload;
import dev.larder.internal.suite.DataSet;
import dev.larder.internal.suite.FormatSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sets up each mode's JVM. All get the same heap, cores, table format and user settings. */
record ModeJvms(
    Installation installation,
    Setup setup,
    WorkFolder workFolder,
    @Nullable LocalS3 store,
    Consumer<String> progress) {
  LocalSpark.Jvm of(Mode mode) throws IOException, InterruptedException {
    SparkVersion line = setup.workload().spark();
    Map<String, String> settings = commonSettings(setup.workload());
    DataSet data = setup.workload().data();
    settings.putAll(
        FormatSettings.of(data.at(Locations.qualify(data.root())), setup.workload().cores()));
    List<Path> jars =
        new ArrayList<>(new FormatJars(installation, workFolder, progress).of(data.format(), line));
    if (store != null) {
      jars.addAll(store.clientJars());
      settings.putAll(store.sparkSettings());
    }
    if (mode.hasLarder()) {
      // Indexes go in a folder of this mode's own, so that no other mode or run finds them.
      settings.put("spark.larder.index.directory", workFolder.newFolder(null).toUri().toString());
      jars.add(installation.pluginJar(line));
      Path parent = setup.cacheParent() == null ? null : Path.of(setup.cacheParent());
      settings.putAll(CommonSparkConf.LARDER_ON);
      settings.put(CommonSparkConf.CACHE_DIR, workFolder.newFolder(parent).toString());
      settings.put(CommonSparkConf.CACHE_SIZE, setup.cacheSize());
      settings.put("spark.larder.cache.content", mode == Mode.RAW ? "raw" : "decoded");
    } else if (mode == Mode.COMET) {
      jars.add(CometJar.of(installation.checkout("The mode comet"), line, workFolder, progress));
      settings.put("spark.plugins", "org.apache.spark.CometPlugin");
      settings.put(
          "spark.shuffle.manager",
          "org.apache.spark.sql.comet.execution.shuffle.CometShuffleManager");
      settings.put("spark.memory.offHeap.enabled", "true");
      settings.put("spark.memory.offHeap.size", setup.workload().heap());
    }
    if (setup.takeTurns()) {
      // A JVM that is stopped between its turns misses its own heartbeats.
      settings.put("spark.network.timeout", "1d");
    }
    settings.putAll(setup.conf());
    return new LocalSpark.Jvm(line, jars, options(), settings);
  }

  private List<String> options() {
    String heap = setup.workload().heap();
    // With the whole heap resident from the start, the rest of the resident size is off-heap.
    List<String> options =
        new ArrayList<>(List.of("-Xms" + heap, "-Xmx" + heap, "-XX:+AlwaysPreTouch"));
    if (setup.jfr()) {
      options.add("-XX:StartFlightRecording=filename=recording.jfr,settings=profile");
      options.add("-XX:+UnlockDiagnosticVMOptions");
      options.add("-XX:+DebugNonSafepoints");
    }
    options.addAll(setup.jvmOptions());
    return options;
  }

  private static Map<String, String> commonSettings(Workload workload) {
    Map<String, String> settings = new LinkedHashMap<>();
    settings.put("spark.master", "local[" + workload.cores() + "]");
    settings.put("spark.sql.shuffle.partitions", Integer.toString(workload.shufflePartitions()));
    // Spark would list each partition in a task of its own, which delays the start of every JVM.
    settings.put(
        "spark.sql.sources.parallelPartitionDiscovery.parallelism",
        Integer.toString(workload.cores()));
    if (workload.countBytes()) {
      settings.putAll(CommonSparkConf.COUNT_EVERY_BYTE);
    }
    return settings;
  }
}
