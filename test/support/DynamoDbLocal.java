import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import software.amazon.dynamodb.services.local.main.ServerRunner;

/**
 * Runs DynamoDB Local on a free loopback port, and prints that port once it serves. Amazon's own launcher refuses
 * port 0 and listens on every interface.
 */
public class DynamoDbLocal {
  public static void main(String[] flags) throws Exception {
    var proxy = ServerRunner.createServerFromCommandLineArgs(flags);
    var field = proxy.getClass().getDeclaredField("server");
    field.setAccessible(true);
    var server = (Server) field.get(proxy);
    var connector = (ServerConnector) server.getConnectors()[0];
    connector.setHost("127.0.0.1");
    connector.setPort(0);
    server.start();
    System.out.println("listening on " + connector.getLocalPort());
  }
}
