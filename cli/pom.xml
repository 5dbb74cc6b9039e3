<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>retile</groupId>
    <artifactId>retile</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>cli</artifactId>
  <description>The retile command.</description>

  <dependencies>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>launch.support</artifactId>
    </dependency>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>simulator</artifactId>
    </dependency>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>solver.choco</artifactId>
    </dependency>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>solver.ojalgo</artifactId>
    </dependency>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>net.jgroups</artifactId>
    </dependency>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>graph.import</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>allocation</artifactId>
      <type>test-jar</type>
    </dependency>
    <!-- The bundles embed these. "mvn test" builds no bundle, so the tests need them here. -->
    <dependency>
      <groupId>org.jgroups</groupId>
      <artifactId>jgroups</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.choco-solver</groupId>
      <artifactId>choco-solver</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>net.sf.trove4j</groupId>
      <artifactId>trove4j</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.ojalgo</groupId>
      <artifactId>ojalgo</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
      </resource>
      <!-- The code that "retile new" writes is that of the examples. -->
      <resource>
        <directory>../examples/python-counter</directory>
        <targetPath>retile/cli/create/python</targetPath>
        <includes>
          <include>system.yaml</include>
          <include>programs/counter.py</include>
        </includes>
      </resource>
      <resource>
        <directory>../examples/counter</directory>
        <targetPath>retile/cli/create/java</targetPath>
        <includes>
          <include>pom.xml</include>
          <include>src/**/*.java</include>
        </includes>
      </resource>
    </resources>
    <plugins>
      <!-- Two JVMs rather than two threads, since the tests replace System.in. -->
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <forkCount>2</forkCount>
        </configuration>
      </plugin>
      <!-- These tests are long enough for the optimising compiler. -->
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <argLine>-XX:+UseSerialGC</argLine>
          <forkCount>2</forkCount>
        </configuration>
      </plugin>
      <!-- For system.test, which runs commands in its own JVM too. -->
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>test-jar</goal>
            </goals>
            <configuration>
              <includes>
                <include>retile/cli/CommandResult*</include>
              </includes>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
