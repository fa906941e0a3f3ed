package dev.larder.internal.launch;

import dev.larder.internal.job.UserError;
import dev.larder.internal.suite.Suite;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A source tree in which {@code mvn package} has run, and where the build left things. */
public record Checkout(Path home) implements Installation {
  /** The checkout that Maven names to its tests, in the property {@code larder.home}. */
  public static Checkout current() {
    return Installation.current().checkout("A test");
  }

  @Override
  public Checkout checkout(String need) {
    return this;
  }

  @Override
  public SparkVersion usualLine() {
    return SparkVersion.SPARK_4_1;
  }

  @Override
  public Path pluginJar(SparkVersion line) {
    return jar("spark-plugin/spark-" + line, "larder-spark-" + line.artifactSuffix());
  }

  public Path yarnServiceJar() {
    return jar("yarn-aux-service", "larder-yarn");
  }

  @Override
  public QueryCatalog queries(SparkVersion line, Suite suite) throws IOException {
    for (Path jar : classPath("spark-plugin/spark-" + line + "/target/spark-tests.classpath")) {
      if (jar.getFileName().toString().startsWith("spark-sql_")) {
        try (FileSystem zip = FileSystems.newFileSystem(jar)) {
          return new QueryCatalog(zip.getPath("/"), suite);
        }
      }
    }
    throw new UserError("The build did not fetch the spark-sql tests jar. " + remedy());
  }

  Path yarnSiteTemplate() {
    return built("conf/yarn-site.xml.template");
  }

  @Override
  public Path workloadJar() {
    return jar("benchmarks", "larder-benchmarks");
  }

  @Override
  public List<Path> sparkClassPath(SparkVersion line) throws IOException {
    return classPath("spark-plugin/spark-" + line + "/target/spark.classpath");
  }

  @Override
  public List<Path> generatorClassPath() throws IOException {
    return classPath("benchmarks/target/generator.classpath");
  }

  /** The mini cluster's jar, and Hadoop's servers with all that they depend on. */
  public List<Path> clusterClassPath() throws IOException {
    List<Path> jars = new ArrayList<>(classPath("benchmarks/mini-cluster/target/hadoop.classpath"));
    // First, so that its log4j.properties wins over those in Hadoop's test jars.
    jars.add(0, jar("benchmarks/mini-cluster", "larder-mini-cluster"));
    return jars;
  }

  private Path jar(String module, String artifact) {
    return built(module + "/target/" + artifact + "-" + Build.version() + ".jar");
  }

  private List<Path> classPath(String file) throws IOException {
    return Stream.of(Files.readString(built(file)).strip().split(File.pathSeparator, -1))
        .map(Path::of)
        .toList();
  }

  private Path built(String file) {
    Path path = home.resolve(file);
    if (!Files.exists(path)) {
      throw new UserError(path + " is missing. " + remedy());
    }
    return path;
  }

  private String remedy() {
    return "Run 'mvn package -DskipTests' in " + home + ".";
  }
}
