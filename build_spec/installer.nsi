; A per-user installer, which needs no administrator. Give VERSION, FOLDER and OUTPUT with -D.
!ifdef AMD64
  Target amd64-unicode
!else
  Unicode true
!endif
!include MUI2.nsh
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\drcalc"
!define MUI_ICON "../resources/icons/drcalc.ico"
!define MUI_UNICON "../resources/icons/drcalc.ico"
!define MUI_FINISHPAGE_RUN "$INSTDIR\drcalc-window.exe"

Name "drcalc"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\drcalc"
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor lzma
VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "drcalc"
VIAddVersionKey FileDescription "drcalc set-up"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright ""

!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

Section
  ; An older version's libraries must not mix with these. Another program's folder is left alone.
  IfFileExists "$INSTDIR\drcalc-window.exe" 0 +2
    RMDir /r "$INSTDIR\_internal"
  SetOutPath "$INSTDIR"
  File /r "${FOLDER}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\drcalc.lnk" "$INSTDIR\drcalc-window.exe"
  WriteRegStr HKCU "Software\Classes\.drcalc" "" "drcalc.project"
  WriteRegStr HKCU "Software\Classes\drcalc.project" "" "drcalc project"
  WriteRegStr HKCU "Software\Classes\drcalc.project\DefaultIcon" "" "$INSTDIR\drcalc-window.exe,0"
  WriteRegStr HKCU "Software\Classes\drcalc.project\shell\open\command" "" '"$INSTDIR\drcalc-window.exe" "%1"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "drcalc"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\drcalc-window.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
SectionEnd

; Only what was installed goes. Projects stay, even in this folder, and so do settings and autosaved work.
Section Uninstall
  RMDir /r "$INSTDIR\_internal"
  RMDir /r "$INSTDIR\licences"
  Delete "$INSTDIR\drcalc-window.exe"
  Delete "$INSTDIR\drcalc.exe"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\drcalc.lnk"
  DeleteRegKey HKCU "Software\Classes\.drcalc"
  DeleteRegKey HKCU "Software\Classes\drcalc.project"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
SectionEnd
