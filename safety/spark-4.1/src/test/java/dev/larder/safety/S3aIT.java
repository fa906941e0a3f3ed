package dev.larder.safety;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.GlobalStorageStatistics;
import org.junit.Test;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * Hadoop's S3A against S3Proxy on loopback, with static credentials and no other source of them.
 */
public class S3aIT {
  @Test
  public void anObjectIsServedUntilItsEtagChanges() throws Exception {
    try (S3Server s3 = new S3Server()) {
      for (String format : List.of("parquet", "orc")) {
        check(new Twins(LocalSpark.with(settings(s3.endpoint))), s3.client, format);
      }
    }
  }

  private static void check(Twins twins, S3Client s3, String format) throws IOException {
    List<List<String>> answers = new ArrayList<>();
    for (int version = 0; version < 2; version++) {
      Path folder =
          twins.table(
              "local",
              format,
              twins.stock.sql("SELECT id, hash(id, " + version + ") AS h FROM range(50000)"),
              Map.of("compression", "none"));
      s3.putObject(
          request -> request.bucket("bucket").key(format + "/data"), Twins.dataFile(folder));
      twins.view("t", format, "s3a://bucket/" + format);
      String sql = "SELECT sum(id), sum(h) FROM t";
      long before = bytesRead();
      answers.add(twins.same(sql).rows());
      assertTrue(bytesRead() > before);
      before = bytesRead();
      Run warm = Run.of(twins.larder.sql(sql));
      assertEquals(answers.get(version), warm.rows());
      assertEquals(2, warm.metric("larderHits"));
      assertEquals("bytes by S3A's own counter", before, bytesRead());
    }
    assertNotEquals(answers.get(0), answers.get(1));
    twins.larder.sql("CREATE OINDEX i ON t (id)");
    assertEquals(1, twins.same("SELECT * FROM t WHERE id = 7").metric("larderIndexLookups"));
    twins
        .larder
        .read()
        .format(format)
        .option("fs.s3a.impl.disable.cache", true)
        .option("fs.s3a.encryption.algorithm", "SSE-KMS")
        .load("s3a://bucket/" + format)
        .createOrReplaceTempView("keyed");
    assertEquals(
        1, Run.of(twins.larder.sql("SELECT sum(id) FROM keyed")).metric("larderFallbacks"));
    s3.deleteObject(request -> request.bucket("bucket").key(format + "/data"));
    twins.failsAlike(spark -> spark.table("t"));
  }

  private static long bytesRead() {
    return GlobalStorageStatistics.INSTANCE.get("s3a").getLong("bytesRead");
  }

  private static Map<String, String> settings(String endpoint) {
    Map<String, String> settings = new HashMap<>();
    Map.of(
            "endpoint",
            endpoint,
            "endpoint.region",
            "us-east-1",
            "path.style.access",
            "true",
            "connection.ssl.enabled",
            "false",
            "access.key",
            "test",
            "secret.key",
            "test",
            "aws.credentials.provider",
            "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
            "cross.region.access.enabled",
            "false",
            "create.conditional.enabled",
            "false")
        .forEach((key, value) -> settings.put("spark.hadoop.fs.s3a." + key, value));
    return settings;
  }
}
