package dev.larder.internal.integration.hadoop;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Commands for Hadoop's servers and clients, which inherit no cluster and no ticket. */
final class Jvms {
  private Jvms() {}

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
