package dev.larder.internal.posix;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import com.sun.jna.Platform;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.Test;
import org.junit.runner.JUnitCore;

/** Runs this package in a JVM whose class path starts with the JNA that Hadoop brings. */
public class OldJnaTest {
  private static final Path OLD_JNA = Path.of("target/jna-5.2.0.jar");

  @Test
  public void theOtherTestsPassWithIt() throws Exception {
    String output =
        java(
            JUnitCore.class.getName(),
            DescriptorTest.class.getName(),
            FileStampTest.class.getName(),
            UnixSocketTest.class.getName());
    assertTrue(output, output.contains("OK ("));
  }

  @Test
  public void aarch64IsKnownAlthoughThatJnaDeniesIt() throws Exception {
    String output = java("-Dos.arch=aarch64", Probe.class.getName());
    assertTrue(output, output.endsWith("JNA 5.2.0 (b0), ARM false, AARCH64"));
  }

  @Test
  public void noClassAsksJnaAboutThePlatform() throws IOException {
    File[] classes = new File("target/classes/dev/larder/internal/posix").listFiles();
    assertTrue(classes.length > 0);
    for (File file : classes) {
      String constants = Files.readString(file.toPath(), ISO_8859_1);
      assertFalse(file.getName(), constants.contains("com/sun/jna/Platform"));
    }
  }

  private static String java(String... arguments) throws IOException, InterruptedException {
    assertTrue(OLD_JNA + " is copied by the build", Files.exists(OLD_JNA));
    List<String> command = new ArrayList<>();
    command.add(System.getProperty("java.home") + "/bin/java");
    command.add("-cp");
    command.add(OLD_JNA + File.pathSeparator + System.getProperty("java.class.path"));
    command.addAll(List.of(arguments));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
    assertEquals(output, 0, process.waitFor());
    return output;
  }

  /** Prints what JNA and this package make of the processor. It loads no native library. */
  public static final class Probe {
    private Probe() {}

    public static void main(String[] args) {
      String version = Platform.class.getPackage().getImplementationVersion();
      System.out.println("JNA " + version + ", ARM " + Platform.isARM() + ", " + Abi.CURRENT);
    }
  }
}
