; Inno Setup's recipe for the Windows installer. installer/build.py passes Version and Bundle.

[Setup]
AppId=rgd-desktop
AppName=RGD Desktop
AppVersion={#Version}
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
DefaultDirName={autopf}\RGD Desktop
DisableProgramGroupPage=yes
OutputBaseFilename=rgd-desktop-{#Version}-setup
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
SolidCompression=yes
UninstallDisplayIcon={app}\rgd-desktop.exe

[Files]
Source: "{#Bundle}\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\RGD Desktop"; Filename: "{app}\rgd-desktop.exe"

[Run]
Filename: "{app}\rgd-desktop.exe"; Description: "Open RGD Desktop"; Flags: nowait postinstall skipifsilent
