package dev.larder.internal.cli.operator;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.cli.terminal.UsageError;
import dev.larder.internal.entry.SourcePath;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Which cached files a typed path reaches. */
public class PathSpellingsTest {
  private static final PathSpellings SPELLINGS =
      new PathSpellings(Path.of("/wd/sub"), Path.of("/people/al"), "hdfs://nn:8020/user/al");

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void aLocalFolder() {
    String file = "file:/wd/t/f";
    assertReach(file, "/wd/t", "/wd//t/", " /wd/t ", "../t", "./../t/.", "/wd/x/../t", "/wd/t/*");
    assertReach(file, "file:/wd/t", "FILE:///wd/t/f", "file://localhost/wd/t", "file://wd/t", "/");
    assertMiss(file, "/wd/t2", "/wd/t/f/g", "/w", "t", "hdfs:///wd/t", "/*", "/WD/t");
    assertReach("file:/people/al/t/f", "~/t", "~");
  }

  @Test
  public void aFolderInHdfs() {
    for (String file : List.of("hdfs://nn:8020/user/al/t/f", "hdfs://nn/user/al/t/f")) {
      assertReach(file, "/user/al/t", "t", "hdfs:///user/al/t", "hdfs:/user/al/t/**");
      assertReach(file, "hdfs://nn/user/al/t", "hdfs://NN:8020/user/al/t/", "hdfs://nn");
      assertMiss(file, "hdfs://nn:9000/user/al/t", "hdfs://other/user", "file:/user/al/t");
    }
  }

  @Test
  public void aBucketUnderAnyOfItsSchemes() {
    assertReach("s3a://bucket/t/f", "s3://bucket/t", "s3n://bucket", "s3a://bucket/t/");
    assertMiss("s3a://bucket/t/f", "s3://bucket2/t", "gs://bucket/t");
    assertReach("abfss://c@account/t/f", "abfs://c@account/t");
  }

  @Test
  public void escapesCountBothAsWrittenAndAsMeant() {
    assertReach("file:/a%20b+c/f", "/a b+c", "file:/a%20b+c");
    assertReach("file:/t/at=10%253A30/f", "/t/at=10%3A30", "file:/t/at=10%253A30");
    assertReach("file:/100%25/f", "/100%");
    assertReach("file:/a*%3F/f", "/a*?");
  }

  @Test
  public void aLinkLeadsToItsTargetEvenIfTheTableIsGone() throws IOException {
    Path real = folder.newFolder("real").toPath().toRealPath();
    Path link = Files.createSymbolicLink(real.resolveSibling("link"), real);
    assertReach("file:" + real + "/dropped/f", link + "/dropped", "file:" + link);
    assertReach("file:" + link + "/dropped/f", link + "/dropped");
    assertMiss("file:" + real + "/kept/f", link + "/dropped");
  }

  @Test
  public void whatIsNoPathIsRefused() {
    for (String text : List.of("", " ", "hdfs:", "hdfs://", "s3a:bucket/t")) {
      assertThrows(text, UsageError.class, () -> SPELLINGS.ofAll(List.of(text)));
    }
    assertEquals(List.of(SourcePath.ANY), SPELLINGS.ofAll(List.of()));
    assertTrue(PathSpellings.hasWildcard("/t/day=2024-*"));
    assertFalse(PathSpellings.hasWildcard("/t/*"));
  }

  @Test
  public void aFolderAsStatusShowsItReachesItsFilesAndNoNeighbour() throws Exception {
    Random random = new Random(15);
    String letters = "ab %20+=:#?*[]{}~@é";
    for (int i = 0; i < 1000; i++) {
      StringBuilder name = new StringBuilder("t");
      random.ints(6, 0, letters.length()).forEach(at -> name.append(letters.charAt(at)));
      String file = new URI("hdfs", "nn", "/w/" + name + "/f", null, null).toString();
      String shown = SourcePath.ofKey(file).table().toString();
      if (!shown.equals("hdfs://nn/w")) {
        assertReach(file, shown);
        assertMiss("hdfs://nn/w/u/f", shown);
      }
    }
  }

  private static void assertReach(String file, String... typed) {
    for (String text : typed) {
      assertTrue(text + " reaches " + file, reaches(text, file));
    }
  }

  private static void assertMiss(String file, String... typed) {
    for (String text : typed) {
      assertFalse(text + " misses " + file, reaches(text, file));
    }
  }

  private static boolean reaches(String typed, String file) {
    return SPELLINGS.ofAll(List.of(typed)).stream()
        .anyMatch(path -> path.contains(SourcePath.ofKey(file)));
  }
}
