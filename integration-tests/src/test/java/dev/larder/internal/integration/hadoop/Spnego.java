package dev.larder.internal.integration.hadoop;

import com.sun.security.auth.module.Krb5LoginModule;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.security.PrivilegedExceptionAction;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import javax.security.auth.Subject;
import org.ietf.jgss.GSSContext;
import org.ietf.jgss.GSSException;
import org.ietf.jgss.GSSManager;
import org.ietf.jgss.GSSName;
import org.ietf.jgss.Oid;

/** Fetches a page from a server on {@code localhost}, as a browser with a Kerberos ticket does. */
final class Spnego {
  private static final String KRB5_CONF = "java.security.krb5.conf";
  private static final String MECHANISM = "1.3.6.1.5.5.2";

  private Spnego() {}

  static HttpResponse<String> get(Path krb5Conf, String user, Path keytab, String url)
      throws Exception {
    String previous = System.setProperty(KRB5_CONF, krb5Conf.toString());
    try {
      Subject subject = new Subject();
      Krb5LoginModule login = new Krb5LoginModule();
      Map<String, String> options =
          Map.of(
              "principal", user,
              "keyTab", keytab.toString(),
              "useKeyTab", "true",
              "doNotPrompt", "true",
              "refreshKrb5Config", "true");
      login.initialize(subject, null, new HashMap<>(), options);
      login.login();
      login.commit();
      String token = Subject.doAs(subject, (PrivilegedExceptionAction<String>) Spnego::token);
      HttpRequest request =
          HttpRequest.newBuilder(URI.create(url))
              .header("Authorization", "Negotiate " + token)
              .build();
      return HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
    } finally {
      if (previous == null) {
        System.clearProperty(KRB5_CONF);
      } else {
        System.setProperty(KRB5_CONF, previous);
      }
    }
  }

  private static String token() throws GSSException {
    GSSManager manager = GSSManager.getInstance();
    GSSName server = manager.createName("HTTP/localhost", GSSName.NT_USER_NAME);
    GSSContext context =
        manager.createContext(server, new Oid(MECHANISM), null, GSSContext.DEFAULT_LIFETIME);
    return Base64.getEncoder().encodeToString(context.initSecContext(new byte[0], 0, 0));
  }
}
