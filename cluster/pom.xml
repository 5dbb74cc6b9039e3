<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>retile</groupId>
    <artifactId>retile</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>cluster</artifactId>
  <description>The cluster folder, and the requests between an operator's commands and a running cluster.</description>

  <dependencies>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>render</artifactId>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/filtered</directory>
        <filtering>true</filtering>
      </resource>
    </resources>
    <plugins>
      <!-- The digest in the release's name. It needs no git, so an unpacked archive builds the same release. -->
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.1.0</version>
        <executions>
          <execution>
            <id>sources-digest</id>
            <goals>
              <goal>run</goal>
            </goals>
            <phase>generate-resources</phase>
            <configuration>
              <exportAntProperties>true</exportAntProperties>
              <target>
                <checksum algorithm="SHA-256" totalproperty="sources.digest" forceoverwrite="true"
                          todir="${project.build.directory}/checksums">
                  <fileset dir="${project.basedir}/.."
                           includes="pom.xml,bnd.bnd,cnf/*.bnd,*/pom.xml,*/*.bnd,*/src/main/**,launch/src/dist/**,clients/python/retile.py"
                           excludes="bench/**,system.test/**,**/__pycache__/**"/>
                </checksum>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
