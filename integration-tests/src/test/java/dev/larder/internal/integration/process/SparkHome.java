package dev.larder.internal.integration.process;

import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.launch.WorkFolder;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A test's own copy of a real Spark distribution. It is made of links, but for {@code conf/} and
 * the list of jars, which the test may change.
 */
public record SparkHome(Path path, WorkFolder scratch) {
  /**
   * Copies the distribution that the property {@code larder.spark41} or {@code larder.spark35}
   * names, or else the one that {@code tools/conda-install} has installed. Without either, the test
   * is skipped.
   */
  public static SparkHome of(SparkVersion line, WorkFolder scratch) throws IOException {
    Path real = distribution(line);
    Path path = scratch.newFolder(null);
    for (String folder : List.of("bin", "sbin", "python")) {
      Files.createSymbolicLink(path.resolve(folder), real.resolve(folder));
    }
    Path jars = Files.createDirectory(path.resolve("jars"));
    try (Stream<Path> files = Files.list(real.resolve("jars"))) {
      for (Path jar : files.toList()) {
        Files.createSymbolicLink(jars.resolve(jar.getFileName()), jar);
      }
    }
    Files.writeString(
        Files.createDirectory(path.resolve("conf")).resolve("spark-env.sh"),
        "SPARK_LOCAL_IP=127.0.0.1\nSPARK_LOCAL_HOSTNAME=localhost\n");
    return new SparkHome(path, scratch);
  }

  private static Path distribution(SparkVersion line) throws IOException {
    String property = "larder.spark" + line.toString().replace(".", "");
    String home = System.getProperty(property, "");
    if (home.isEmpty()) {
      home = installed(line).orElse("");
    }
    assumeTrue(
        "needs Spark %s. Run 'tools/conda-install spark-%1$s', or pass -D%s=SPARK_HOME"
            .formatted(line, property),
        !home.isEmpty());
    Path path = Path.of(home).toAbsolutePath();
    String[] jars = path.resolve("jars").toFile().list();
    assertTrue(
        "%s is '%s', which is no distribution of Spark %s".formatted(property, home, line),
        jars != null
            && Stream.of(jars).map(SparkVersion::ofCoreJar).anyMatch(Optional.of(line)::equals));
    return path;
  }

  private static Optional<String> installed(SparkVersion line) throws IOException {
    String tool = Checkout.current().home() + "/tools/conda-install";
    try {
      Exit found = Exit.of(new ProcessBuilder(tool, "--find", "spark-" + line));
      return found.status() == 0 ? Optional.of(found.output().strip()) : Optional.empty();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }

  /** The Python of the environment that holds the distribution, or else the one on the path. */
  public String python() throws IOException {
    Path real = Files.readSymbolicLink(path.resolve("bin")).getParent();
    Path python = real.resolve("../../../../bin/python3").normalize();
    boolean isPackage = real.endsWith("site-packages/pyspark") && Files.isExecutable(python);
    return isPackage ? python.toString() : "python3";
  }

  public SparkHome with(Path jar) throws IOException {
    Files.copy(jar, path.resolve("jars").resolve(jar.getFileName()));
    return this;
  }

  /** One of Spark's scripts in {@code bin/}, or any program by its absolute path. */
  public ProcessBuilder command(String script, Object... arguments) {
    ProcessBuilder command =
        new ProcessBuilder(path.resolve("bin").resolve(script).toString()).directory(path.toFile());
    Stream.of(arguments).map(Object::toString).forEach(command.command()::add);
    command
        .environment()
        .keySet()
        .removeIf(key -> key.matches("(SPARK|PYSPARK|PYTHON|YARN|HADOOP|HIVE|PBS|SLURM).*"));
    command.environment().put("SPARK_HOME", path.toString());
    return command;
  }

  /** Starts one of Spark's servers, and waits for a line in its log. */
  public void daemon(String ready, Object... classAndArguments)
      throws IOException, InterruptedException {
    start(ready, command("spark-class", classAndArguments));
  }

  /** Starts a command, and waits for a line in its log. */
  public Process start(String ready, ProcessBuilder command)
      throws IOException, InterruptedException {
    Path log = Files.createTempFile(path, "daemon", ".log");
    Process process = scratch.start(command.redirectErrorStream(true).redirectOutput(log.toFile()));
    Loopback.awaitLine(process, log, ready);
    return process;
  }
}
