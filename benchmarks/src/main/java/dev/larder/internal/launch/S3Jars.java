package dev.larder.internal.launch;

import dev.larder.internal.job.UserError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An S3 server, and the S3A that fits a Spark's Hadoop. Neither Spark nor the release holds them,
 * so Maven fetches them on first use.
 */
record S3Jars(Path server, List<Path> client) {
  private static final Pattern HADOOP =
      Pattern.compile("hadoop-client-api-(\\d+\\.\\d+\\.\\d+)\\.jar");

  /** The SDK's other dependencies are ones that Spark has, and Spark's versions must win. */
  private static final String OWN_GROUPS =
      "org.gaul,org.apache.hadoop,software.amazon,com.amazonaws,org.reactivestreams,"
          + "org.apache.httpcomponents,commons-logging,joda-time";

  static S3Jars of(
      Installation installation,
      SparkVersion line,
      WorkFolder workFolder,
      Consumer<String> progress)
      throws IOException, InterruptedException {
    String hadoop = hadoopVersionIn(installation.sparkClassPath(line));
    Path folder = Files.createDirectories(Locations.userCache().resolve("s3-" + Build.version()));
    Path pom = Files.writeString(folder.resolve("pom.xml"), Build.resource("s3-pom.xml"));
    Path list = folder.resolve("hadoop-" + hadoop + ".classpath");
    List<Path> jars =
        new MavenFetch(folder, workFolder, progress)
            .classPath(
                "S3A and an S3 server",
                pom,
                list,
                OWN_GROUPS,
                List.of(
                    "-Ds3a.version=" + hadoop, hadoop.startsWith("3.3.") ? "-Psdk1" : "-Psdk2"));
    Path server =
        jars.stream()
            .filter(jar -> String.valueOf(jar.getFileName()).startsWith("s3proxy-"))
            .findFirst()
            .orElseThrow();
    return new S3Jars(server, jars.stream().filter(jar -> !jar.equals(server)).toList());
  }

  private static String hadoopVersionIn(List<Path> sparkJars) {
    for (Path jar : sparkJars) {
      Matcher name = HADOOP.matcher(String.valueOf(jar.getFileName()));
      if (name.matches()) {
        return name.group(1);
      }
    }
    throw new UserError(
        "--source object-store needs a Spark that comes with Hadoop's client, and this one has no"
            + " hadoop-client-api jar. Point SPARK_HOME at a build of Spark for Hadoop 3.");
  }
}
