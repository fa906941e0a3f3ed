package dev.larder.internal.cli.operator;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.cli.Invocation;
import dev.larder.internal.cli.terminal.Failures;
import dev.larder.yarn.internal.ServiceSettings;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;
import org.junit.rules.Timeout;

/** What a restart would not mend ends {@code serve} with the status at which systemd stops. */
public class ServeMistakesTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();
  @Rule public final Timeout timeout = Timeout.seconds(120);

  @Test
  public void aSizeWithoutAUnitOrWithAWrongOneIsRefused() throws IOException {
    assertRefused("--size is '200', which has no unit and so means 200 bytes", "--size", "200");
    assertRefused("--size is '200gigs', which is not a size", "--size", "200gigs");
    assertRefused("--size is empty", "--size", "");
    for (String name : List.of("size", "dram.size", "reserve", "quota", "quota.alice")) {
      assertRefused("Add k, m, g or t, as in 32g", "--set", name + "=32");
      assertRefused(name + " is 'lots'", "--set", name + "=lots");
    }
    assertFalse(Files.exists(folder.getRoot().toPath().resolve("larder-service")));
  }

  @Test
  public void aLargeNumberOfBytesStillWorksAndIsSpelledOut() {
    Configuration conf = new Configuration(false);
    conf.set(ServiceSettings.SIZE.key(), "214748364800");
    conf.set(ServiceSettings.RESERVE.key(), "0");
    List<String> warnings = new ArrayList<>();
    new ServeChecks(conf, warnings::add).checkSettings(true);
    assertEquals(
        List.of("--size is '214748364800', which has no unit and so means 200.0 GiB."), warnings);
  }

  @Test
  public void aWrongValueOfAnySettingIsRefused() throws IOException {
    assertRefused("strategy is 'lru'", "--set", "strategy=lru");
    assertRefused("time-to-live is '7'", "--set", "time-to-live=7");
    assertRefused("numa.enabled is 'yes please'", "--set", "numa.enabled=yes please");
  }

  @Test
  public void aFileThatCannotBeReadIsRefused() throws IOException {
    Path file = folder.getRoot().toPath().resolve("larder.xml");
    assertRefused("larder.xml is missing", "--conf", file);
    assertRefused("is not well-formed", "--conf", Files.writeString(file, "size=200g"));
    Files.writeString(
        file,
        "<configuration><property><name>size</name><value>1g</value></property></configuration>");
    assertRefused("has none of Larder's settings", "--conf", file, "--size", "lots");
  }

  @Test
  public void aFolderThatCannotHoldTheCacheIsRefused() throws IOException {
    Invocation.of("serve", "--dir", folder.newFile()).says(2, "is not a folder");
    Invocation.of("serve", "--dir", "").says(2, "--dir is empty");
    Path dir = folder.getRoot().toPath();
    Files.createSymbolicLink(dir.resolve("larder-service"), folder.newFolder().toPath());
    assertRefused("is a symbolic link");
  }

  @Test
  public void aDeniedAccessNamesTheUserThePathAndTheRemedy() {
    String text = Failures.explain(new AccessDeniedException("/var/cache/larder"));
    String start =
        "the user " + System.getProperty("user.name") + " is denied access to /var/cache/larder. ";
    assertTrue(text, text.startsWith(start) && text.contains("chown"));
  }

  private void assertRefused(String phrase, Object... options) throws IOException {
    int status =
        Files.readAllLines(Path.of("../conf/larder.service")).stream()
            .filter(line -> line.startsWith("RestartPreventExitStatus="))
            .mapToInt(line -> Integer.parseInt(line.substring(line.indexOf('=') + 1)))
            .findAny()
            .orElseThrow();
    Invocation.of(
            Stream.concat(Stream.of("serve", "--dir", folder.getRoot()), Stream.of(options))
                .toArray())
        .says(status, phrase);
  }
}
