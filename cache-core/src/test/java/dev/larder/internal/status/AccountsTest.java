package dev.larder.internal.status;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import org.junit.Test;

/** Names from this machine's own password database, in which root is always 0. */
public class AccountsTest {
  @Test
  public void aUserIdIsShownByItsNameIfItHasOne() {
    assertEquals(List.of("root", "uid:2000000123", "al"), names("uid:0", "uid:2000000123", "al"));
  }

  @Test
  public void anAccountAndAYarnUserOfOneNameAreToldApart() {
    assertEquals(List.of("root (uid 0)", "root"), names("uid:0", "root"));
  }

  @Test
  public void aNameIsNeverAnOption() {
    assertEquals(0, Accounts.find("root").orElseThrow().userId);
    for (String name : List.of("--service=files", "", "root bin", "a\0b")) {
      assertTrue(name, Accounts.find(name).isEmpty());
    }
  }

  private static List<String> names(String... owners) {
    ObjectNode report = JsonNodeFactory.instance.objectNode();
    for (String owner : owners) {
      report.withArray("users").addObject().put("user", owner);
    }
    return Accounts.addNames(report).findValuesAsText("userName");
  }
}
