package dev.larder.internal.integration.console;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.integration.process.SparkHome;
import dev.larder.internal.job.Json;
import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.MiniCluster;
import dev.larder.internal.launch.WorkFolder;
import dev.larder.internal.launch.YarnSpark;
import dev.larder.internal.launch.YarnSpark.DeployMode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;

/** An application on the cluster, which a test steers one command at a time. */
public final class Console implements AutoCloseable {
  private static final long LIMIT_MINUTES = 6;

  private final Callable<String> otherLogs;
  private final Path folder;
  private final Process submit;
  private int commands;

  public Console(
      YarnSpark spark,
      MiniCluster cluster,
      WorkFolder scratch,
      DeployMode mode,
      String user,
      Map<String, String> settings)
      throws IOException {
    otherLogs = cluster::containerLogs;
    folder = scratch.newFolder(null);
    submit = spark.start(ConsoleMain.class.getName(), jar(folder), folder, mode, user, settings);
  }

  /** Submits with a command that lacks only the application. */
  public Console(WorkFolder scratch, ProcessBuilder command, Callable<String> otherLogs)
      throws IOException {
    this.otherLogs = otherLogs;
    folder = scratch.newFolder(null);
    command
        .command()
        .addAll(
            List.of(
                "--driver-class-path",
                Checkout.current().workloadJar().toString(),
                "--class",
                ConsoleMain.class.getName(),
                jar(folder).toString(),
                folder.toString()));
    submit =
        scratch.start(
            command.redirectErrorStream(true).redirectOutput(folder.resolve("spark.log").toFile()));
  }

  /** Submits with an installation's own settings, and these options. */
  public static Console submit(SparkHome spark, Object... options) throws IOException {
    return new Console(spark.scratch(), spark.command("spark-submit", options), () -> "");
  }

  private static Path jar(Path folder) throws IOException {
    return jar(folder.resolve("console.jar"), ConsoleMain.class, ExecutorState.class, Reply.class);
  }

  /** Packs some of the tests' classes. */
  public static Path jar(Path jar, Class<?>... types) throws IOException {
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
      for (Class<?> type : types) {
        String name = type.getName().replace('.', '/') + ".class";
        out.putNextEntry(new JarEntry(name));
        try (InputStream in = type.getResourceAsStream("/" + name)) {
          in.transferTo(out);
        }
      }
    }
    return jar;
  }

  /** Carries out a command, which must succeed. */
  public Reply run(String command, String... arguments) throws Exception {
    Reply reply = send(command, arguments).call();
    assertEquals(reply.error().isEmpty() ? "" : log() + otherLogs.call(), "", reply.error());
    return reply;
  }

  /** Has stock Spark write 100,000 ids as Parquet to a path, and makes them a view. */
  public void createTableOfIds(String view, String path) throws Exception {
    run(
        "stock",
        "INSERT OVERWRITE DIRECTORY '%s' USING parquet FROM range(100000) SELECT id"
            .formatted(path));
    run(
        "stock",
        "CREATE TEMPORARY VIEW %s USING parquet OPTIONS (path '%s')".formatted(view, path));
  }

  /** Sends a command, and returns what waits for its reply. */
  public Callable<Reply> send(String command, String... arguments) throws IOException {
    List<String> words = new ArrayList<>(List.of(command));
    words.addAll(List.of(arguments));
    int number = commands++;
    Files.move(
        Files.write(folder.resolve("command.tmp"), words), folder.resolve(number + ".command"));
    Path reply = folder.resolve(number + ".reply");
    return () -> {
      long start = System.nanoTime();
      while (!Files.exists(reply)) {
        if (submit.waitFor(20, TimeUnit.MILLISECONDS)
            || System.nanoTime() - start > TimeUnit.MINUTES.toNanos(LIMIT_MINUTES)) {
          throw new AssertionError("No reply to " + words + "\n" + log() + otherLogs.call());
        }
      }
      return Json.read(reply, Reply.class);
    };
  }

  /** The output of spark-submit, which in client mode is the driver's. */
  public String log() throws IOException {
    return Files.readString(folder.resolve("spark.log"));
  }

  @Override
  public void close() throws IOException {
    Files.createFile(folder.resolve("stop"));
    submit.onExit().orTimeout(LIMIT_MINUTES, TimeUnit.MINUTES).join();
    assertTrue(log(), submit.exitValue() == 0);
  }
}
