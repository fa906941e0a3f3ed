package dev.larder.internal.integration.hadoop;

import dev.larder.internal.launch.Checkout;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Commands for Hadoop's servers and clients, which inherit no cluster and no ticket. */
final class Jvms {
  private Jvms() {}

  /** The mini cluster's jar, and Hadoop's servers with all that they depend on. */
  static List<Path> hadoopJars() throws IOException {
    Path target = Checkout.current().home().resolve("benchmarks/mini-cluster/target");
    String service = Checkout.current().yarnServiceJar().getFileName().toString();
    List<Path> jars = new ArrayList<>();
    jars.add(target.resolve(service.replace("larder-yarn", "larder-mini-cluster")));
    String others = Files.readString(target.resolve("hadoop.classpath")).strip();
    Stream.of(others.split(File.pathSeparator, -1)).map(Path::of).forEach(jars::add);
    return jars;
  }

  /** The arguments are the JVM's options, the main class and its own arguments. */
  static ProcessBuilder java(
      Path javaHome, Path folder, List<Path> classPath, List<String> arguments) {
    List<String> command = new ArrayList<>();
    command.add(javaHome.resolve("bin/java").toString());
    // With the first option, Java 8 passes over those that it does not know.
    command.add("-XX:+IgnoreUnrecognizedVMOptions");
    for (String name : List.of("java.lang", "java.net", "java.nio", "java.util", "sun.nio.ch")) {
      command.add("--add-opens=java.base/" + name + "=ALL-UNNAMED");
    }
    command.addAll(List.of("-Xmx1g", "-Djava.io.tmpdir=" + folder, "-cp"));
    command.add(
        classPath.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator)));
    command.addAll(arguments);
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    builder.environment().keySet().removeIf(key -> key.matches("(SPARK_|YARN_|HADOOP_|KRB5).*"));
    builder.environment().put("JAVA_HOME", javaHome.toString());
    return builder;
  }

  static Path currentHome() {
    return Path.of(System.getProperty("java.home"));
  }
}
