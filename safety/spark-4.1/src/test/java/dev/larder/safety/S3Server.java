package dev.larder.safety;

import static org.junit.Assert.assertEquals;

import dev.larder.internal.host.Fixtures;
import dev.larder.internal.objectstore.S3Settings;
import dev.larder.spark.testing.LocalSpark;
import java.io.IOException;
import java.io.Writer;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/** An S3 server on loopback, with one bucket named "bucket". */
final class S3Server implements AutoCloseable {
  final S3Settings settings;
  final int port;
  final String endpoint;
  final S3Client client;
  private final Process server;

  /** Starts S3Proxy, whose key and secret are both "test". */
  S3Server() throws Exception {
    this("");
  }

  /** Starts the MinIO at this path, or S3Proxy if the path is empty. */
  S3Server(String minio) throws Exception {
    assertEquals("true", System.getenv("AWS_EC2_METADATA_DISABLED"));
    // MinIO takes no secret of fewer than eight characters.
    settings = new S3Settings("test", minio.isEmpty() ? "test" : "test-secret");
    Path work = LocalSpark.newFolder();
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    endpoint = "http://127.0.0.1:" + port;
    server = minio.isEmpty() ? startS3Proxy(work) : startMinio(minio, work);
    try {
      client =
          S3Client.builder()
              .endpointOverride(URI.create(endpoint))
              .forcePathStyle(true)
              .region(Region.US_EAST_1)
              .credentialsProvider(
                  StaticCredentialsProvider.create(
                      AwsBasicCredentials.create(settings.key(), settings.secret())))
              .build();
      Fixtures.eventually("the S3 server takes a bucket", this::createBucket);
    } catch (Throwable e) {
      server.destroyForcibly();
      throw e;
    }
  }

  /** Stops Spark first, whose fills may still be reading. */
  @Override
  public void close() {
    try (client) {
      LocalSpark.stop();
    } finally {
      server.destroyForcibly();
    }
  }

  private boolean createBucket() {
    try {
      client.createBucket(request -> request.bucket("bucket"));
      return true;
    } catch (SdkException stillStarting) {
      return false;
    }
  }

  private Process startS3Proxy(Path work) throws IOException {
    Properties properties = new Properties();
    properties.putAll(settings.ofS3Proxy(port, work.toString()));
    properties.put("jclouds.provider", "transient");
    Path file = work.resolve("s3.properties");
    try (Writer out = Files.newBufferedWriter(file)) {
      properties.store(out, null);
    }
    return Jvm.start(
        work.resolve("log"), List.of("-jar", "s3proxy.jar", "--properties", file.toString()));
  }

  private Process startMinio(String program, Path work) throws IOException {
    ProcessBuilder minio =
        new ProcessBuilder(
            program,
            "server",
            "--quiet",
            "--certs-dir=" + work.resolve("certs"),
            "--address=127.0.0.1:" + port,
            Files.createDirectory(work.resolve("objects")).toString());
    // Without these it would look for a newer release, and serve its console on every address.
    minio.environment().putAll(Map.of("MINIO_UPDATE", "off", "MINIO_BROWSER", "off"));
    minio.environment().put("MINIO_ROOT_USER", settings.key());
    minio.environment().put("MINIO_ROOT_PASSWORD", settings.secret());
    return minio.redirectErrorStream(true).redirectOutput(work.resolve("log").toFile()).start();
  }
}
