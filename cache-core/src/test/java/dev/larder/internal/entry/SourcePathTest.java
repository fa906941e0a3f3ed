package dev.larder.internal.entry;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Random;
import org.junit.Test;

/** Paths as people type them, against the URIs in keys. */
public class SourcePathTest {
  @Test
  public void aPatternMayLeaveOutTheFileSystemButNotPartOfAName() {
    SourcePath file = SourcePath.ofKey("hdfs://NameNode:8020/w/sales%20eu/day=1/part-0");
    for (String above : List.of("/w", "/w//sales eu/", "hdfs:///w", "HDFS://namenode:8020", "/")) {
      assertTrue(above, SourcePath.parse(above).contains(file));
    }
    for (String beside : List.of("/w/sales", "file:/w", "hdfs://other:8020/w", "/W")) {
      assertFalse(beside, SourcePath.parse(beside).contains(file));
    }
    assertEquals("hdfs://namenode:8020/w/sales eu", file.table().toString());
  }

  @Test
  public void aRelativePathIsRefusedAndAPasswordIsDropped() {
    assertThrows(IllegalArgumentException.class, () -> SourcePath.parse("warehouse/t"));
    assertEquals("ftp://ann@host/t", SourcePath.ofKey("ftp://ann:secret@host/t").toString());
  }

  @Test
  public void anyFileLiesInItsTableWhichReadsBackFromItsText() throws URISyntaxException {
    Random random = new Random(11);
    List<String> names = List.of("a", "b c", "k=v", "<i>", "50%", "é", "x#y", "q?", "=");
    for (int i = 0; i < 2000; i++) {
      StringBuilder path = new StringBuilder();
      random
          .ints(1 + random.nextInt(5), 0, names.size())
          .forEach(name -> path.append('/').append(names.get(name)));
      SourcePath file =
          SourcePath.ofKey(new URI("s3a", "bucket", path.toString(), null, null).toString());
      assertTrue(file.toString(), SourcePath.parse(file.table().toString()).contains(file));
      assertEquals(file, SourcePath.parse(file.toString()));
    }
  }

  @Test
  public void aKeyLeadsToItsTableWhateverTheFoldersAreCalled() {
    SourcePath table = SourcePath.parse("s3://b/db/t");
    for (String file : List.of("f", "p=1/f", "data/f", "data/p=1/f", "Xy/f", "data/01/10/a%23b")) {
      URI uri = URI.create("s3://b/db/t/" + file);
      SourcePath read = SourcePath.ofKey(table.keyOf(uri));
      assertEquals(SourcePath.of(uri), read);
      assertEquals(table, read.table());
    }
    for (String unchanged : List.of("s3://b/db/t/p=1/f", "s3://b/elsewhere/data/f")) {
      assertEquals(unchanged, table.keyOf(URI.create(unchanged)));
    }
  }
}
