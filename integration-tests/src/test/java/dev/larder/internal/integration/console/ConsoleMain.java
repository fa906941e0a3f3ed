package dev.larder.internal.integration.console;

import dev.larder.internal.job.Json;
import dev.larder.internal.job.ScanFigures;
import dev.larder.internal.worker.Scans;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.types.DataTypes;

/** A Spark application that carries out the commands that a {@link Console} leaves in a folder. */
public final class ConsoleMain {
  private static final List<Object> MAPPED = Collections.synchronizedList(new ArrayList<>());

  private final SparkSession spark = SparkSession.builder().getOrCreate();
  private final JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
  private final int executors = context.getConf().getInt("spark.executor.instances", 1);
  private final int slots = executors * context.getConf().getInt("spark.executor.cores", 1);

  private ConsoleMain() {
    spark.udf().register("held", (UDF2<Long, String, Long>) ConsoleMain::held, DataTypes.LongType);
  }

  public static void main(String[] args) throws Exception {
    Path folder = Path.of(args[0]);
    ConsoleMain console = new ConsoleMain();
    for (int number = 0; ; number++) {
      Path file = folder.resolve(number + ".command");
      while (!Files.exists(file)) {
        if (!Files.exists(folder) || Files.exists(folder.resolve("stop"))) {
          console.spark.stop();
          return;
        }
        Thread.sleep(20);
      }
      Path draft = folder.resolve("reply.tmp");
      Json.write(draft, console.carryOut(Files.readAllLines(file)));
      Files.move(draft, folder.resolve(number + ".reply"));
    }
  }

  private Reply carryOut(List<String> words) {
    try {
      switch (words.get(0)) {
        case "counted" -> {
          Map<String, ExecutorState> before = states();
          Reply reply = query(words.get(1), true);
          List<ExecutorState> after =
              states().values().stream().map(now -> now.since(before.get(now.id()))).toList();
          return new Reply(reply.rows(), "", reply.hits(), reply.misses(), after);
        }
        case "larder", "stock" -> {
          return query(words.get(1), words.get(0).equals("larder"));
        }
        case "chmod" ->
            FileSystem.get(context.hadoopConfiguration())
                .setPermission(
                    new org.apache.hadoop.fs.Path(words.get(2)), new FsPermission(words.get(1)));
        case "release" -> releaseOneExecutor();
        case "occupy" -> occupy(words.get(1), List.copyOf(words.subList(2, words.size())));
        case "map" -> map(List.copyOf(words.subList(1, words.size())));
        case "application" -> {
          return new Reply(List.of(context.sc().applicationId()), "", 0, 0, List.of());
        }
        case "loaders" -> {
          String name = words.get(1);
          String onExecutor =
              context.parallelize(List.of(name), 1).map(ConsoleMain::loaderOf).first();
          return new Reply(List.of(loaderOf(name), onExecutor), "", 0, 0, List.of());
        }
        case "executors" -> {
          return new Reply(List.of(), "", 0, 0, List.copyOf(states().values()));
        }
        default -> throw new IllegalArgumentException(words.get(0));
      }
      return new Reply(List.of(), "", 0, 0, List.of());
    } catch (Exception e) {
      StringBuilder chain = new StringBuilder();
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        chain.append(cause).append('\n');
      }
      return new Reply(List.of(), chain.toString(), 0, 0, List.of());
    }
  }

  private Reply query(String sql, boolean withLarder) {
    spark.conf().set("spark.larder.enabled", withLarder);
    Dataset<Row> query = spark.sql(sql);
    List<String> rows = query.collectAsList().stream().map(Row::toString).sorted().toList();
    ScanFigures scans = new Scans(query.queryExecution().executedPlan()).metrics();
    return new Reply(rows, "", scans.hits(), scans.misses(), List.of());
  }

  /** Says whether a class comes from the system class path or from a loader below it. */
  private static String loaderOf(String name) throws ClassNotFoundException {
    Class<?> type = Class.forName(name, false, Thread.currentThread().getContextClassLoader());
    return type.getClassLoader() == ClassLoader.getSystemClassLoader() ? "SYSTEM" : "CHILD";
  }

  /** Gives the container of an executor that runs back to YARN, and asks for no other. */
  private void releaseOneExecutor() {
    String id =
        context.parallelize(List.of(0), 1).map(unused -> SparkEnv.get().executorId()).first();
    context.sc().killExecutor(id);
  }

  /** Runs tasks until every executor has had one. */
  private Map<String, ExecutorState> states() throws InterruptedException {
    while (true) {
      Map<String, ExecutorState> states = new TreeMap<>();
      context
          .parallelize(Collections.nCopies(slots, 0), slots)
          .map(unused -> ExecutorState.here())
          .collect()
          .forEach(state -> states.put(state.id(), state));
      if (states.size() == executors) {
        return states;
      }
      Thread.sleep(500);
    }
  }

  /**
   * Starts a task in every slot, and keeps those on some executors running while a gate is shut.
   */
  private void occupy(String gate, List<String> ids) {
    CompletableFuture.runAsync(
        () ->
            context
                .parallelize(Collections.nCopies(slots, 0L), slots)
                .map(value -> ids.contains(SparkEnv.get().executorId()) ? held(value, gate) : 0)
                .count());
  }

  /** Returns its value once the gate's folder has a file "open", and leaves a sign of waiting. */
  private static long held(long value, String gate) throws IOException, InterruptedException {
    while (Files.exists(Path.of(gate)) && !Files.exists(Path.of(gate, "open"))) {
      Files.writeString(Path.of(gate, "waiting-" + SparkEnv.get().executorId()), "");
      Thread.sleep(50);
    }
    return value;
  }

  /** Does to files what Larder must not. */
  private void map(List<String> files) {
    context
        .parallelize(files, 1)
        .foreach(
            file -> {
              // The executor's replacement is to live.
              if (TaskContext.get().attemptNumber() > 0) {
                return;
              }
              try (FileChannel channel = FileChannel.open(Path.of(file))) {
                MAPPED.add(channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size()).load());
              }
            });
  }
}
