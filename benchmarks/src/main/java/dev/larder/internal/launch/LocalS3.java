package dev.larder.internal.launch;

import dev.larder.internal.objectstore.LatencyProxy;
import dev.larder.internal.objectstore.S3Settings;
import dev.larder.internal.objectstore.StoreSpeed;
import dev.larder.internal.objectstore.StoreTraffic;
import java.io.IOException;
import java.io.Writer;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * S3Proxy on loopback, behind a proxy that makes it as slow as a distant store. The server runs in
 * a process of its own, and stops when its {@link WorkFolder} closes.
 */
public final class LocalS3 implements AutoCloseable {
  private static final String BUCKET = "tables";
  private static final Duration START_LIMIT = Duration.ofMinutes(2);

  private final SparkVersion line;
  private final S3Jars jars;
  private final S3Settings settings = new S3Settings("larder", UUID.randomUUID().toString());
  private final int port;
  private final LatencyProxy proxy;

  public LocalS3(
      Installation installation,
      SparkVersion line,
      StoreSpeed speed,
      WorkFolder workFolder,
      Consumer<String> progress)
      throws IOException, InterruptedException {
    this.line = line;
    jars = S3Jars.of(installation, line, workFolder, progress);
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    startServer(workFolder);
    proxy = new LatencyProxy(port, speed, request -> {});
  }

  /** The jars that Spark needs to read from the store. */
  public List<Path> clientJars() {
    return jars.client();
  }

  /** The settings with which Spark reads through the proxy. */
  public Map<String, String> sparkSettings() {
    Map<String, String> all = settings.ofSpark(proxy.endpoint());
    all.put(StoreTraffic.PROXY, proxy.endpoint());
    return all;
  }

  /** Copies each local folder to the same path in the bucket, at the server's own speed. */
  public void upload(LocalSpark spark, List<String> folders, Consumer<String> progress)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(List.of("dev.larder.internal.worker.UploadMain", inBucket("")));
    command.addAll(folders);
    spark.runMain(
        new LocalSpark.Jvm(
            line, jars.client(), List.of("-Xmx1g"), settings.ofSpark("http://127.0.0.1:" + port)),
        "upload",
        command,
        progress);
  }

  /** Where an uploaded local path is. */
  public String inBucket(String localPath) {
    return "s3a://" + BUCKET + localPath;
  }

  @Override
  public void close() throws IOException {
    proxy.close();
  }

  private void startServer(WorkFolder workFolder) throws IOException, InterruptedException {
    Path folder = workFolder.folder("s3");
    Path objects = Files.createDirectories(folder.resolve("objects").resolve(BUCKET));
    Properties properties = new Properties();
    properties.putAll(settings.ofS3Proxy(port, String.valueOf(objects.getParent())));
    try (Writer file = Files.newBufferedWriter(folder.resolve("s3proxy.properties"))) {
      properties.store(file, null);
    }
    Path log = folder.resolve("server.log");
    Process server =
        workFolder.start(
            Child.java(
                    folder,
                    List.of("-Xmx512m", "-XX:+UseSerialGC"),
                    List.of(jars.server()),
                    List.of("org.gaul.s3proxy.Main", "--properties", "s3proxy.properties"))
                .redirectErrorStream(true)
                .redirectOutput(log.toFile()));
    Instant deadline = Instant.now().plus(START_LIMIT);
    while (!Files.readString(log, StandardCharsets.ISO_8859_1).contains("Started Server")) {
      if (server.waitFor(100, TimeUnit.MILLISECONDS) || Instant.now().isAfter(deadline)) {
        throw new IOException("The S3 server did not start. Its last output:\n" + Child.tail(log));
      }
    }
  }
}
